"""Who is among a source's points, and which of them to read."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Hashable

from primitive_core import human
from primitive_core.errors import InputError, unknown_name
from primitive_perception.tracking.naming import anatomy
from primitive_perception.tracking.naming.body_map import ARM, BodyMap
from primitive_perception.tracking.naming.inference import infer_body
from primitive_perception.tracking.naming.names import Name, compact
from primitive_perception.tracking.naming.source import Source

_Names = dict[int, Name]
_MOST_GROUPS = 64


def find_people(source: Source) -> dict[str, BodyMap]:
    """Everyone in `source` who has an arm, by name; or else the most complete body, unnamed."""
    names = source.parts
    nearest = BodyMap({})
    # Digits in a prefix tell people apart, unless they only count the points.
    for ignored in ("", r"\d"):
        owners = {point: compact(re.sub(ignored, "", name.owner)) for point, name in names.items()}
        sided = {owners[point] for point, name in names.items() if name.side}
        for point, owner in owners.items():  # a rig may write C or M where a limb has L or R
            if owner not in sided and owner.endswith(("c", "m")) and owner[:-1] in sided:
                owners[point] = owner[:-1]
        groups = _group(names, owners.__getitem__)
        bodies = [
            (min((name.owner for name in person.values()), key=len), infer_body(source, person))
            for group in groups
            for person in _separate(source, group)
        ]
        if armed := [(name, body) for name, body in bodies if body.sides_with(ARM)]:
            return _named(_distinct(source, armed))
        nearest = max(
            [nearest, *(body for _, body in bodies)], key=lambda b: len(b.landmarks | b.partial)
        )
    return {"": nearest}


def choose_person(people: dict[str, BodyMap], wanted: str | None) -> str:
    """The name of the only one of `people`, or of the one who is `wanted`."""
    if wanted is None:
        if len(people) > 1:
            names = ", ".join(map(repr, people))
            raise InputError(f"it holds {len(people)} people: {names}; choose one with --person")
        return next(iter(people))
    for matches in (str.__eq__, lambda a, b: compact(a) == compact(b)):
        for name in people:
            if matches(name, wanted):
                return name
    if list(people) == [""]:
        return ""
    raise unknown_name("person", wanted, map(repr, people) if "" in people else people)


def _group(names: _Names, key: Callable[[int], Hashable]) -> list[_Names]:
    groups: dict[Hashable, _Names] = {}
    for point, name in names.items():
        groups.setdefault(key(point), {})[point] = name
    largest = sorted(groups.values(), key=len, reverse=True)[:_MOST_GROUPS]
    return sorted(largest, key=min)


def _separate(source: Source, names: _Names) -> list[_Names]:
    """People whose points have the same names, or names that differ only by a number."""
    if source.parents:  # a bone that is made in two pieces is one
        kinds = {point: (name.side, name.part) for point, name in names.items()}
        names = {p: n for p, n in names.items() if kinds.get(source.parents[p]) != kinds[p]}
    counts = Counter((name.side, name.part) for name in names.values())
    copies = max(
        min(
            max(counts[side, choice[0]] for choice in anatomy.JOINTS[part] + anatomy.BONES[part])
            for part in ARM
        )
        for side in human.SIDES
    )
    if copies < 2:
        return [names]
    turn: Counter[tuple[str, str]] = Counter()

    def person(point: int) -> int:
        key = (names[point].side, names[point].part)
        turn[key] += 1
        return (turn[key] - 1) * copies // counts[key]

    return _group(names, person)


def _distinct(source: Source, bodies: list[tuple[str, BodyMap]]) -> list[tuple[str, BodyMap]]:
    """One of each set of bodies in the same place, as a rig's layers or a skeleton's markers."""

    def same(first: BodyMap, second: BodyMap) -> bool:
        side, other = first.sides_with(ARM)[-1], second.sides_with(ARM)
        elbow, wrist = (first.landmarks[f"{side}_{part}"] for part in ARM[1:])
        near = 0.4 * source.distance(elbow, wrist)
        return side in other and all(
            source.distance(first.landmarks[name], second.landmarks[name]) < near
            for name in (f"{side}_{part}" for part in ARM)
        )

    kept: list[BodyMap] = []
    sure = [body for _, body in bodies if not body.warnings] or [body for _, body in bodies]
    if source.parents or len({name for name, _ in bodies}) == 1:
        # A rig's helper bones can pass for an arm, and so can markers that are labelled twice.
        most = max(len(body.landmarks) for body in sure)
        sure = [body for body in sure if len(body.landmarks) > most / 2]
    for body in sorted(sure, key=lambda body: -len(body.landmarks)):
        if not any(same(body, other) for other in kept):
            kept.append(body)
    return [(name, body) for name, body in bodies if body in kept]


def _named(bodies: list[tuple[str, BodyMap]]) -> dict[str, BodyMap]:
    """By their prefixes if these tell them apart, and else by number."""
    names = [name for name, _ in bodies]
    if len(bodies) > 1 and (not all(names) or len(set(names)) < len(names)):
        names = [str(number) for number in range(1, len(bodies) + 1)]
    return {name: body for name, (_, body) in zip(names, bodies, strict=True)}
