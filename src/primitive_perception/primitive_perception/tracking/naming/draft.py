"""A first draft of the mapping file, for points whose names are not known."""

import json
import textwrap

import numpy as np

from primitive_core import human
from primitive_perception.tracking.naming.body_map import (
    ARM,
    LEG,
    Blend,
    BodyMap,
    locate,
    mean_of,
    typical_length,
)
from primitive_perception.tracking.naming.source import Source

#: Fragments that laboratories' own names tend to hold, the most telling first.
_HINTS = {
    "shoulder": ("acro", "shou", "sho", "delt"),
    "elbow": ("epic", "elb", "olec"),
    "wrist": ("styl", "wri"),
}
_MOST_LISTED = 150
_YAML_WORDS = ("yes", "no", "on", "off", "true", "false", "null")


def guess_arm(source: Source) -> dict[str, Blend]:
    """The joints of an arm whose markers in `source` have telling names and lie close together."""
    seen = np.flatnonzero(source.seen).tolist()
    guesses = {}
    for joint, hints in _HINTS.items():
        groups = ([p for p in seen if hint in source.names[p].lower()] for hint in hints)
        if points := next(filter(None, groups), []):
            shortest = min(len(source.names[point]) for point in points)
            guesses[joint] = mean_of([p for p in points if len(source.names[p]) == shortest][:4])
    if len(guesses) < len(ARM):
        return {}
    forearm = source.distance(guesses["elbow"], guesses["wrist"])
    close = all(
        source.distance({point: 1.0}, blend) < 0.3 * forearm
        for blend in guesses.values()
        for point in blend
    )
    return guesses if close else {}


def draft_mapping(source: Source, body: BodyMap) -> str:
    """YAML with the landmarks that `body` has or `source` suggests, and blanks for the others."""
    guesses = {} if body.sides_with(ARM) else guess_arm(source)
    side = _nearer_side(source, body, guesses["shoulder"]) if guesses else ""
    rows = ["landmarks:  # each is one point, or a list whose mean is taken; one arm is enough"]
    for name in (f"{s}_{part}" for part in (*ARM, *LEG) for s in human.SIDES):
        known = body.landmarks.get(name) or body.partial.get(name, {})
        guess = {} if known else guesses.get(name.removeprefix(f"{side}_"))
        points = [_yaml(source.names[point]) for point in guess or known]
        value = f"[{', '.join(points)}]" if len(points) > 1 else "".join(points)
        rows.append(f"  {name}: {value}{'  # a guess: check it' if guess else ''}".rstrip())
    listed = ", ".join(_yaml(name) for name in source.names[:_MOST_LISTED])
    more = ", ..." if len(source.names) > _MOST_LISTED else ""
    comment = textwrap.wrap(f"points: {listed}{more}", 98, break_on_hyphens=False)
    return "\n".join(
        [rows[0], *sorted(rows[1:], key=lambda row: row[2]), *(f"# {r}" for r in comment)]
    )


def _nearer_side(source: Source, body: BodyMap, shoulder: Blend) -> str:
    if not all(f"{side}_hip" in body.landmarks for side in human.SIDES):
        return "right"
    place = locate(shoulder, source.sample)
    left, right = (locate(body.landmarks[f"{side}_hip"], source.sample) for side in human.SIDES)
    return "left" if typical_length(place - left) < typical_length(place - right) else "right"


def _yaml(name: str) -> str:
    plain = name.isidentifier() and name.lower() not in _YAML_WORDS
    return name if plain else json.dumps(name[:200], ensure_ascii=not name.isprintable())
