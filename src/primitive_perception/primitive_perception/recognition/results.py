"""What a recogniser reports."""

from dataclasses import dataclass
from typing import NamedTuple

from primitive_core.arrays import Array
from primitive_core.motion import Motion

DECISIONS = ("early", "end")  # when the event of a movement is sent


@dataclass(frozen=True, eq=False)
class Recognition:
    """One movement. Times are seconds on the axis of the frames.

    Attributes:
        name: The primitive.
        start: When the movement began.
        end: When it is predicted to end; or when it ended, if it was decided at the end.
        decided_at: The time of the frame that decided it.
        confidence: The probability that the name is right, and not another or none.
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


@dataclass(frozen=True)
class Finished:
    """The end of a recognised movement. Times are seconds on the axis of the frames.

    Attributes:
        name: The primitive, as in its `Recognition`.
        start: When the movement began.
        end: When it ended.
        cycles: How many a rhythmic primitive had; 1 for any other.
        confirmed: Whether the whole movement bore the name out.
    """

    name: str
    start: float
    end: float
    cycles: int
    confirmed: bool


class Estimate(NamedTuple):
    """What a method believes after a tick.

    Attributes:
        probabilities: (primitives,) that each is under way.
        phases: (primitives,) how far along each is, if it is the one.
        ages: (primitives,) seconds since it began, likewise.
    """

    probabilities: Array
    phases: Array
    ages: Array


class Ending(NamedTuple):
    """A method's finding that a movement is over.

    Attributes:
        primitive: Its index.
        age: Seconds since it began.
        since: Seconds since it ended.
        cycles: As in `Finished`.
        confirmed: Likewise.
    """

    primitive: int
    age: float
    since: float
    cycles: int
    confirmed: bool


class Decision(NamedTuple):
    """A method's finding that a movement is a primitive.

    Attributes:
        primitive: Its index.
        confidence: The probability that this is right.
        phase: How far along it is.
        age: Seconds since it began.
        ending: Its end, if that has come.
    """

    primitive: int
    confidence: float
    phase: float
    age: float
    ending: Ending | None = None
