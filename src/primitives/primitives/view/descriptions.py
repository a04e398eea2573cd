"""A primitive, in words that a user knows."""

import numpy as np

from primitive_core.primitive import Primitive

_DIRECTIONS = (
    ("further back", "further ahead"),
    ("further right", "further left"),
    ("lower", "higher"),
)
_VISIBLE = 0.005  # metres that a slider must move the target, to be named by its direction
_SLANTED = 0.7  # share of the main direction from which a second one is named too


def slider_names(primitive: Primitive) -> list[str]:
    """For each mixing parameter of `primitive`, which way raising it moves the target.

    Directions are the performer's own. One that leaves the target alone keeps its name.
    """
    names: list[str] = []
    for index, parameter in enumerate(primitive.parameters):
        ends = np.tile(primitive.typical_mixing, (2, 1))
        ends[:, index] = [bound[index] for bound in primitive.bounds]
        [shift] = np.diff(primitive.target(ends), axis=0)
        main, second, _ = np.argsort(-np.abs(shift))
        name, also = (_DIRECTIONS[axis][int(shift[axis] > 0)] for axis in (main, second))
        if abs(shift[second]) > _SLANTED * abs(shift[main]) or name.capitalize() in names:
            name += f", {also.removeprefix('further ')}"
        names.append(name.capitalize() if abs(shift[main]) >= _VISIBLE else parameter)
    return names


def facts(primitive: Primitive) -> list[tuple[str, str]]:
    """The limbs, the lead and the rhythm of `primitive`, each with its heading."""
    beat = "None"
    if rhythm := primitive.rhythm:
        beat = f"{rhythm.cycles} cycles of {rhythm.period * primitive.duration():.2f} s"
    return [
        ("Limbs", ", ".join(primitive.parts).replace("_", " ").capitalize()),
        ("Led by", body_part(primitive.effector)),
        ("Rhythm", beat),
    ]


def body_part(name: str) -> str:
    """The part or landmark with this `name`, such as "Left foot" for "left_ankle"."""
    return name.replace("_ankle", "_foot").replace("_", " ").capitalize()
