"""What the recogniser tells the director about a person's movement."""

import math
from dataclasses import dataclass

from primitive_control.planning.request import Numbers


@dataclass(frozen=True, eq=False)
class RecognitionEvent:
    """A movement that a person is making. Whatever is not known is left at its default.

    Attributes:
        name: The primitive.
        duration: Seconds that the whole movement will take.
        phase: The share of it that is done, from 0 to 1.
        mixing: (parameters,) its estimated mixing parameters.
        target: (3,) its predicted target, in metres in the pelvis frame of the standard body.
        time: When it was recognised, in seconds on the tracker's clock.
        ongoing: Whether a `FinishEvent` will follow, until which a rhythm is kept up.
    """

    name: str
    duration: float = math.nan
    phase: float = 0.0
    mixing: Numbers = ()
    target: Numbers = ()
    time: float = 0.0
    ongoing: bool = False


@dataclass(frozen=True)
class FinishEvent:
    """The end of a recognised movement.

    Attributes:
        name: The primitive.
        cycles: How many the person made.
        confirmed: Whether the whole movement bore the name out.
        time: When the end was known, in seconds on the tracker's clock.
    """

    name: str
    cycles: int = 1
    confirmed: bool = True
    time: float = 0.0
