"""The arguments that `recognize` and `evaluate` share, and the recogniser that they describe."""

import math
from typing import TYPE_CHECKING, Annotated

import typer

from primitive_core.errors import InputError

if TYPE_CHECKING:
    from primitive_perception.recognition import Recognizer

LibraryArgument = Annotated[str, typer.Argument(metavar="LIB", help="A library, or `builtin`.")]
MethodFlag = Annotated[
    str, typer.Option(metavar="M", help="filter, or histogram for Drumwright's classifier.")
]
DecideFlag = Annotated[
    str,
    typer.Option(
        metavar="WHEN", help="early, as soon as a movement is known; or end, with fewer mistakes."
    ),
]
ToleranceFlag = Annotated[
    float | None, typer.Option(metavar="DEGREES", help="The histogram's ε. By default 0.75.")
]
HistoryFlag = Annotated[
    int | None, typer.Option(metavar="N", help="Frames the histogram takes together. By default 1.")
]


def open_recognizer(
    library: str, method: str, tolerance: float | None, history: int | None, decide: str = "early"
) -> "Recognizer":
    """The recogniser that the flags describe.

    Args:
        library: A library's file, or "builtin".
        method: As `Recognizer` takes it.
        tolerance: The histogram's ε in degrees, if given.
        history: The histogram's n, if given.
        decide: As `Recognizer` takes it.
    """
    from primitive_core.vocabulary import open_library
    from primitive_perception.recognition import Recognizer
    from primitive_perception.recognition.histogram import TOLERANCE

    if method != "histogram" and (tolerance, history) != (None, None):
        raise InputError("--tolerance and --history go with --method histogram")
    return Recognizer(
        open_library(library),
        method,
        tolerance=TOLERANCE if tolerance is None else math.radians(tolerance),
        history=1 if history is None else history,
        decide=decide,
    )
