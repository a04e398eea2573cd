"""One requested movement, from the moment it is asked for until it is over."""

import math
from dataclasses import dataclass, field
from enum import Enum

from primitive_control.planning.changes import Changes
from primitive_control.planning.request import Request
from primitive_core.arrays import Array

_NOTICEABLE, _OFF_PATH = 0.04, 0.1  # metres of tracking error that are mentioned, and that fail
_THROUGH = 0.02  # metres by which two parts of the body overlap in a movement that fails


class State(Enum):
    """The values are those of the Performance message."""

    WAITING = -1
    STARTED = 0
    SUCCEEDED = 1
    INTERRUPTED = 2
    REFUSED = 3


@dataclass(eq=False)
class Movement:
    """What has become of a request. Times are on the robot's clock, and NaN until known.

    Attributes:
        request: What was asked for.
        planned: Whether the plan asked for it, and not a goal.
        state: Whether it is waiting, under way or over, and how it ended.
        message: Why it was interrupted or refused.
        phase: The share of it that is done, from 0 to 1.
        begin, end: When its phase was 0, after any approach, and when it was over.
        tracking_error: The effector's largest distance from its reference, in metres.
        target_error: Its distance from the target at the apex. With no target, from the reference.
        nearest: For a target that is out of reach, (3,) the nearest that is not, in metres in
            the base frame.
        changes: What was left out, reduced, slowed or bent. As text, it says so in words.
        clearance: The least distance between two parts of the body while it ran, in metres.
        cycles: How many cycles of a rhythmic primitive it made. Otherwise 0.
    """

    request: Request
    planned: bool = False
    state: State = State.WAITING
    message: str = ""
    phase: float = 0.0
    begin: float = math.nan
    end: float = math.nan
    tracking_error: float = math.nan
    target_error: float = math.nan
    nearest: Array | None = None
    changes: Changes = field(default_factory=Changes)
    clearance: float = math.nan
    cycles: int = 0

    @property
    def over(self) -> bool:
        """Whether it has succeeded, been interrupted or been refused."""
        return self.state not in (State.WAITING, State.STARTED)

    @property
    def summary(self) -> str:
        """In words, how it differed from what was wanted. Empty if it did not."""
        strayed = f"strayed {100 * self.tracking_error:.0f} cm from its planned path"
        clauses = str(self.changes), strayed * (self.tracking_error >= _NOTICEABLE)
        return "; ".join(filter(None, clauses))

    def shortfall(self, tolerance: float) -> str:
        """Why a movement that ran to its end does not count as reached. Empty if it does.

        Args:
            tolerance: Metres within which its effector had to pass the target.
        """
        if not self.target_error <= tolerance:
            return f"missed by {self.target_error:.3f} m"
        if self.tracking_error > max(_OFF_PATH, tolerance):
            return "it left its path"
        if self.clearance < -_THROUGH:
            return f"two parts of the body overlapped by {-self.clearance:.3f} m"
        return ""

    @property
    def duration(self) -> float:
        """Seconds for which it ran."""
        return self.end - self.begin if self.end > self.begin else 0.0
