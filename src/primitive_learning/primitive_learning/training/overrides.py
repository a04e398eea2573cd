"""What the user says of a primitive, in place of what would be found from its examples."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from primitive_core import human
from primitive_core.errors import InputError, unknown_name
from primitive_core.primitive import Primitive

#: The landmarks that can lead, and the parts of the body that move each.
EFFECTORS = {
    "head": ("waist", "neck"),
    **{f"{s}_{end}": (f"{s}_arm",) for s in human.SIDES for end in ("hand", "elbow")},
    **{f"{s}_{end}": (f"{s}_leg",) for s in human.SIDES for end in ("ankle", "knee")},
}


@dataclass(frozen=True)
class Overrides:
    """The user's choices. None leaves a choice to the examples.

    Attributes:
        parts: The names in `human.PARTS` of the parts that matter.
        effector: The landmark that leads, from `EFFECTORS`.
        rhythmic: Whether the movement has cycles.
    """

    parts: tuple[str, ...] | None = None
    effector: str | None = None
    rhythmic: bool | None = None

    def __post_init__(self) -> None:
        if self.parts == ():
            raise InputError("at least one part of the body must move")
        for part in self.parts or ():
            if part not in human.PARTS:
                raise unknown_name("part of the body", part, human.PARTS)
        if self.effector is None:
            return
        if self.effector not in EFFECTORS:
            raise unknown_name("effector", self.effector, EFFECTORS)
        if self.parts and not {*self.parts} & {*EFFECTORS[self.effector]}:
            raise InputError(
                f"{self.effector} cannot lead unless {EFFECTORS[self.effector][0]} is among the "
                f"parts that move ({', '.join(self.parts)})"
            )

    @classmethod
    def of(cls, primitives: Iterable[Primitive]) -> Overrides:
        """The choices stored with the first of these `primitives` that has any."""
        for primitive in primitives:
            if chosen := primitive.overridden:
                return cls(
                    primitive.parts if "relevant" in chosen else None,
                    primitive.effector if "effector" in chosen else None,
                    primitive.rhythm is not None if "rhythm" in chosen else None,
                )
        return cls()

    @property
    def fields(self) -> tuple[str, ...]:
        """The fields of a `Primitive` that these choices set."""
        choices = {"relevant": self.parts, "effector": self.effector, "rhythm": self.rhythmic}
        return tuple(field for field, choice in choices.items() if choice is not None)
