"""What a recogniser reports."""

from dataclasses import dataclass
from typing import NamedTuple

from primitive_core.arrays import Array
from primitive_core.motion import Motion


@dataclass(frozen=True, eq=False)
class Recognition:
    """One movement. Times are seconds on the axis of the frames.

    Attributes:
        name: The primitive.
        start: When the movement began.
        end: When it is predicted to end.
        decided_at: The time of the frame that decided it.
        confidence: The probability that the name is right.
        phase: The share of the movement that was done by then.
        mixing: (parameters,) the mixture that best explains the part seen.
        target: (3,) where the effector is heading, on the standard body, in the pelvis frame.
    """

    name: str
    start: float
    end: float
    decided_at: float
    confidence: float
    phase: float
    mixing: Array
    target: Array


@dataclass(frozen=True, eq=False)
class Beliefs:
    """The belief after one frame. `probabilities` and `none` sum to 1.

    Attributes:
        names: The library's primitives.
        probabilities: (primitives,) that each is under way.
        phases: (primitives,) how far along each is, if it is the one.
        none: The probability that no known movement is under way.
        mixing: The mixing parameters of the most probable primitive.
    """

    names: tuple[str, ...]
    probabilities: Array
    phases: Array
    none: float
    mixing: Array


@dataclass(frozen=True, eq=False)
class Prediction:
    """How the movement under way will go on (Drumwright §III).

    Attributes:
        name: The primitive.
        phase: The share of it that is done.
        start: When it began.
        end: When it will end.
        mixing: (parameters,) the mixture that best explains the part seen.
        target: (3,) where the effector is heading, on the standard body, in the pelvis frame.
        motion: The rest of the movement, from now to `end`, over the primitive's joints.
    """

    name: str
    phase: float
    start: float
    end: float
    mixing: Array
    target: Array
    motion: Motion


class Estimate(NamedTuple):
    """What a method believes after a tick.

    Attributes:
        probabilities: (primitives,) that each is under way.
        phases: (primitives,) how far along each is, if it is the one.
        ages: (primitives,) seconds since it began, likewise.
        decided: The primitive for which this tick decides an event, if any.
        confidence: That the event is right.
    """

    probabilities: Array
    phases: Array
    ages: Array
    decided: int | None = None
    confidence: float = 0.0
