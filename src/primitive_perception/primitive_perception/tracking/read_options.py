"""What a user can say about a recording, where the file leaves it open."""

from __future__ import annotations

import math
from dataclasses import dataclass

from primitive_core.errors import InputError, unknown_name
from primitive_core.files import PathLike
from primitive_core.text import words
from primitive_core.timing import MAX_RATE, MIN_RATE

LENGTH_UNITS = {"m": 1.0, "cm": 0.01, "mm": 0.001, "in": 0.0254}
ANGLE_UNITS = {"rad": 1.0, "deg": math.pi / 180}
AXES = ("x", "y", "z", "-x", "-y", "-z")

_SPELLINGS = {
    spelling + plural: unit
    for unit, spellings in {
        "m": "meter metre",
        "cm": "centimeter centimetre",
        "mm": "millimeter millimetre",
        "in": "inch inche",
        "rad": "rad radian",
        "deg": "deg degree",
    }.items()
    for spelling in spellings.split()
    for plural in ("", "s")
}


@dataclass(frozen=True)
class ReadOptions:
    """Each of these overrides the mapping file, which overrides what is inferred.

    Attributes:
        mapping: A mapping file: which points are which landmarks.
        units: "m", "cm", "mm" or "in"; for a table of angles, "rad" or "deg".
        up: The axis that points up: "x", "y", "z", "-x", "-y" or "-z".
        rate: Frames a second, in place of the recording's own timing.
        person: Whom to read, where there are several.
        topic: Which topic of a bag to read, where there are several.
        mirrored: The pictures of a video or a camera are mirror images, as a selfie's are.
    """

    mapping: PathLike | None = None
    units: str | None = None
    up: str | None = None
    rate: float | None = None
    person: str | None = None
    topic: str | None = None
    mirrored: bool = False

    def __post_init__(self) -> None:
        if self.units is not None:
            if not (unit := unit_named(self.units)):
                raise unknown_name("units", self.units, LENGTH_UNITS | ANGLE_UNITS)
            object.__setattr__(self, "units", unit)
        if self.up is not None:
            object.__setattr__(self, "up", self.up.strip().lower().removeprefix("+"))
            if self.up not in AXES:
                raise unknown_name("up axis", self.up, AXES)
        if self.rate is not None and not MIN_RATE <= self.rate <= MAX_RATE:
            raise InputError(
                f"the rate must be {MIN_RATE:g} to {MAX_RATE:g} frames a second, not {self.rate:g}"
            )


def unit_named(text: str) -> str | None:
    """The short name of the unit of length or angle that `text` spells."""
    word = "deg" if text.strip(" ([])") == "°" else "".join(words(text))
    return word if word in LENGTH_UNITS else _SPELLINGS.get(word)
