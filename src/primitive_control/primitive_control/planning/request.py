"""A request for one movement: the planner's input."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.primitive import Primitive

MAX_DURATION = 600.0  # seconds
MAX_DISTANCE = 1000.0  # metres
MAX_DEVIATIONS = 5.0  # standard deviations of an eigenmovement

Numbers = Sequence[float] | Array


class Start(Enum):
    """When a movement starts, given those under way."""

    NOW = 0  # it pre-empts those that use the same joints
    AFTER = 1  # it waits for them, and blends in without a stop
    TOGETHER = 2  # it takes only the joints that they leave free


@dataclass(frozen=True, eq=False)
class Request:
    """One movement to perform.

    Attributes:
        name: The primitive.
        duration: Seconds, not counting any approach to its start. By default, its own.
        mixing: (parameters,) its mixing parameters. By default the typical ones, or the best for
            the target.
        target: (3,) where its effector is to be at the apex, in metres in the robot's base frame.
        eigenmovements: How much of each to add, in standard deviations.
        start: When it starts, given the movements under way.
        mirrored: Whether left and right are swapped.
        seen_target: (3,) the target of the person who is imitated, in metres in the pelvis frame
            of the standard body, before any mirroring.
        flexible: Go as near and as fast as the robot can, rather than refuse.
        cycles: How many cycles of a rhythmic primitive, from 1 to 100. By default as many as were
            taught. `duration` is for all of them.
    """

    name: str
    duration: float | None = None
    mixing: Numbers | None = None
    target: Numbers | None = None
    eigenmovements: Numbers = ()
    start: Start = Start.NOW
    mirrored: bool = False
    seen_target: Numbers | None = None
    flexible: bool = False
    cycles: int | None = None

    def length(self, primitive: Primitive) -> float:
        """How many times as long as the taught `primitive` its cycles make this movement."""
        if self.cycles is None:
            return 1.0
        if primitive.rhythm is None:
            raise InputError(f"{primitive.name!r} is not rhythmic, so it has no cycles to count")
        return primitive.rhythm.with_cycles(self.cycles)[1]

    def check(self, primitive: Primitive) -> None:
        """Raise InputError unless the numbers make sense for `primitive`."""
        self.length(primitive)
        if self.duration is not None and not 0 < self.duration <= MAX_DURATION:
            raise InputError(
                f"a duration must be above 0 and at most {MAX_DURATION:g} s, not {self.duration:g}"
            )
        if self.target is not None:
            check_point(self.target)
            if self.mixing is not None:
                raise InputError("give mixing parameters or a target, not both")
        if self.mixing is not None:
            primitive.shares(np.zeros(len(self.mixing)))
            for name, value, low, high in zip(
                primitive.parameters, self.mixing, *primitive.bounds, strict=True
            ):
                margin = (high - low) / 2 + 1e-9
                if not low - margin <= value <= high + margin:
                    raise InputError(
                        f"mixing parameter {name!r} of {self.name!r} is {value:g}; "
                        f"the exemplars span {low:.3g} to {high:.3g}"
                    )
        if len(self.eigenmovements) >= len(primitive.weights):
            raise InputError(
                f"{self.name!r} has {len(primitive.weights) - 1} eigenmovements, "
                f"not {len(self.eigenmovements)}"
            )
        if not all(abs(weight) <= MAX_DEVIATIONS for weight in self.eigenmovements):
            raise InputError(f"an eigenmovement's weight must be within ±{MAX_DEVIATIONS:g}")


def check_point(point: Numbers) -> None:
    """Raise InputError unless `point` is three finite coordinates, in metres."""
    if len(point) != 3 or not all(abs(value) <= MAX_DISTANCE for value in point):
        raise InputError(f"a target must be three finite numbers, within {MAX_DISTANCE:g} m")
