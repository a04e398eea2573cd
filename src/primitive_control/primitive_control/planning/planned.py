"""The planner's output: a path for the whole body, and that path placed on the robot's clock."""

from dataclasses import dataclass

import numpy as np

from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.changes import Changes
from primitive_control.planning.request import Request
from primitive_core.arrays import Array
from primitive_core.rhythm import Rhythm

_BLEND = 0.65  # share of a movement's way back after which the next may take over
_LONGEST_CUT = 0.25  # seconds of the taught movement that the next may cut off


@dataclass(frozen=True, eq=False)
class Shape:
    """One movement, clear of the body and within the limits, before it is placed in time.

    Attributes:
        path: (points, joints) radians for every joint, at evenly spaced phases.
        duration: Seconds.
        apex: The phase at which the effector is at its target.
        target: (3,) that target, in metres in the base frame. None if it was not aimed.
        rhythm: Where the path's cycles lie, if it has any.
        changes: What was given up to get it.
        warp: (points,) the primitive's phase at each of its own, if it lingers in places.
        provisional: Whether it only stands in for the request's own, which is still to be planned.
    """

    path: Array
    duration: float
    apex: float
    target: Array | None
    rhythm: Rhythm | None
    changes: Changes
    warp: Array | None = None
    provisional: bool = False

    @property
    def period(self) -> float:
        """Seconds that one cycle takes. 0 if there are none."""
        return self.rhythm.period * self.duration if self.rhythm else 0.0


@dataclass(frozen=True, eq=False)
class PlannedMovement:
    """A timed trajectory for one request. Times are seconds on the robot's clock.

    A long rhythmic movement is planned a few cycles at a time, by playing its shape's cycles again.

    Attributes:
        request: What it answers.
        adaptation: The primitive, adapted to the robot.
        free: (joints,) mask of the joints that it drives.
        idle: (joints,) mask of those that no movement drives, and that it may move aside.
        shape: Its path by phase, before it was joined to what precedes it.
        trajectory: For every joint, up to the end.
        start: When the robot starts to move.
        begin: When its phase is 0, after any approach.
        undisturbed: Whether it follows `shape` exactly, so that its errors can be learned from.
        repeated: How many cycles have been added to the shape's. Negative if some were skipped.
    """

    request: Request
    adaptation: Adaptation
    free: np.ndarray
    idle: np.ndarray
    shape: Shape
    trajectory: Trajectory
    start: float
    begin: float
    undisturbed: bool
    repeated: int = 0

    @property
    def origin(self) -> float:
        """When the shape would have begun, had it been played straight through to `end`."""
        return self.begin + self.repeated * self.shape.period

    @property
    def end(self) -> float:
        """When its phase is 1."""
        return self.origin + self.shape.duration

    @property
    def apex(self) -> float:
        """When the effector is at its target."""
        return self.origin + self.shape.apex * self.shape.duration

    @property
    def blend(self) -> float:
        """When the next movement of a sequence may take over."""
        shape = self.shape
        last = max(shape.apex, shape.rhythm.end if shape.rhythm else 0)
        cut = _LONGEST_CUT / self.adaptation.primitive.typical_duration
        return self.end - min((1 - _BLEND) * (1 - last), cut) * shape.duration

    @property
    def cycles(self) -> int:
        """How many cycles it has, as planned so far. 0 if it is not rhythmic."""
        return self.shape.rhythm.cycles + self.repeated if self.shape.rhythm else 0

    @property
    def beats(self) -> Array:
        """(cycles of the shape,) when the middle of each falls, counted from `origin`."""
        if (rhythm := self.shape.rhythm) is None:
            return np.empty(0)
        return self.origin + rhythm.beats * self.shape.duration

    def cycles_by(self, time: float) -> int:
        """How many cycles have reached their beat by `time`."""
        if not self.cycles:
            return 0
        passed = (time - self.beats[0]) // self.shape.period + 1 + self.repeated
        return int(min(max(passed, 0), self.cycles))
