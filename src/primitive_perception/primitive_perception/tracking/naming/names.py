"""A point's name, taken apart: whose it is, which side, and which part of the body."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from primitive_core.text import words
from primitive_perception.tracking.naming import anatomy

_SIDES = dict.fromkeys(("left", "lft", "lt", "lf", "l"), "left")
_SIDES |= dict.fromkeys(("right", "rgt", "rt", "r"), "right")
_FILLERS = {"joint", "jnt", "jt", "bone", "bn", "bind", "def", "link", "marker", "sensor", "study"}
_MOST_WORDS = 8


class Name(NamedTuple):
    """`Bip01 L Thumb2` has the owner "Bip01", the side "left", the part "thumb", numbers (2,)."""

    owner: str
    side: str
    part: str
    numbers: tuple[int, ...] = ()


@lru_cache(maxsize=4096)
def parse_name(name: str) -> Name | None:
    """`name` taken apart. The longest ending that names a part decides; the rest is the owner."""
    owner, _, own = name[:200].rpartition(":")
    if owner and (found := _read(words(own))) and found[0]:
        return Name(_beginning(name, words(owner)), *found)
    tokens = words(name)
    for start in range(max(0, len(tokens) - _MOST_WORDS), len(tokens)):
        if not tokens[start].isdigit() and (found := _read(tokens[start:])):
            return Name(_beginning(name, tokens[:start]), *found)
    return None


@lru_cache(maxsize=4096)
def compact(name: str) -> str:
    """`name` without letter case and punctuation."""
    return "".join(words(name))


def _read(tokens: list[str]) -> tuple[str, str, tuple[int, ...]] | None:
    while len(tokens) > 1 and tokens[-1] in _FILLERS:
        tokens = tokens[:-1]
    letters = [token for token in tokens if not token.isdigit()]
    numbers = tuple(int(token) for token in tokens if token.isdigit())
    for chosen, counted in ((tokens, ()), (letters, numbers)):
        for side, part in _readings(chosen):
            if part in anatomy.PARTS:
                return side, part, counted
    return None


def _readings(tokens: list[str]) -> Iterable[tuple[str, str]]:
    for index, token in enumerate(tokens):
        if token in _SIDES:
            yield _SIDES[token], "".join(tokens[:index] + tokens[index + 1 :])
    whole = "".join(tokens)
    for word, side in _SIDES.items():
        if whole.startswith(word) and word != "lf":  # LFArm is the left forearm
            yield side, whole.removeprefix(word)
        if whole.endswith(word):
            yield side, whole.removesuffix(word)
    yield "", whole


def _beginning(name: str, tokens: list[str]) -> str:
    end = 0
    for token in tokens:
        end = name.lower().find(token, end) + len(token)
    return name[:end].strip()
