"""The planner's output: one movement, placed on the robot's clock."""

from dataclasses import dataclass

import numpy as np

from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.adaptation import Adaptation, Shape
from primitive_control.planning.request import Request

_BLEND = 0.65  # share of a movement's way back after which the next may take over


@dataclass(frozen=True, eq=False)
class PlannedMovement:
    """A timed trajectory for one request. Times are seconds on the robot's clock.

    Attributes:
        request: What it answers.
        adaptation: The primitive, adapted to the robot.
        free: (joints,) mask of the joints that it drives.
        shape: Its path by phase, before it was joined to what precedes it.
        trajectory: For the `free` joints, from the start of any approach to the end.
        begin: When its phase is 0.
        undisturbed: Whether it follows `shape` exactly, so that its errors can be learned from.
    """

    request: Request
    adaptation: Adaptation
    free: np.ndarray
    shape: Shape
    trajectory: Trajectory
    begin: float
    undisturbed: bool

    @property
    def start(self) -> float:
        """When the robot starts to move, which is before `begin` if there is an approach."""
        return float(self.trajectory.times[0])

    @property
    def end(self) -> float:
        """When its phase is 1."""
        return self.begin + self.shape.duration

    @property
    def apex(self) -> float:
        """When the effector is at its target."""
        return self.begin + self.adaptation.primitive.apex * self.shape.duration

    @property
    def blend(self) -> float:
        """When the next movement of a sequence may take over."""
        return self.apex + _BLEND * (self.end - self.apex)

    def phase(self, time: float) -> float:
        """The share of the movement that is done at `time`, from 0 to 1."""
        return min(max((time - self.begin) / self.shape.duration, 0.0), 1.0)
