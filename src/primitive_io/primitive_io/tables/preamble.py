"""What the lines above a table's header say: its format, its rate and its unit."""

import re

from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.tables.cells import to_number
from primitive_perception.tracking.naming.names import compact
from primitive_perception.tracking.read_options import LENGTH_UNITS, unit_named

_STATED_RATE = re.compile(
    r"(?i)(?:\b(?:rate|frequency|fps)\b[\s:=]{1,9}(\d[\d.]{0,9})|(\d[\d.]{0,9})\s?(?:hz|fps)\b)"
)


def stated_rate(preamble: list[list[str]]) -> float | None:
    """A rate in the title, as in `Take 3, 60 Hz`.

    Args:
        preamble: The cells of the lines above the header.
    """
    rates = (_STATED_RATE.search(" ".join(row[:40])) for row in preamble)
    return next((to_number(rate[1] or rate[2]) for rate in rates if rate), None)


def read_preamble(capture: Capture, preamble: list[list[str]], vicon: bool) -> float | None:
    """Take the format, rate and unit from the lines above the header.

    Args:
        capture: Changed in place.
        preamble: The cells of those lines.
        vicon: Whether they start a section of a Vicon file.

    Returns:
        The count of frames that they state, if they do.
    """
    facts: dict[str, str] = {}
    for row, below in zip(preamble, [*preamble[1:], []], strict=False):
        keys = [compact(cell) for cell in row[:40]]
        if "datarate" in keys:
            capture.format, capture.usual_up = "TRC", "y"
            facts = dict(zip(keys, below, strict=False))
        elif "formatversion" in keys:
            capture.format, capture.usual_up = "Motive CSV", "y"
            facts = dict(zip(keys[::2], row[1::2], strict=False))
    if facts.get("coordinatespace", "").lower() == "local":
        raise InputError("its bones are in local coordinates; export it again with global ones")
    capture.rate = to_number(facts.get("datarate", facts.get("exportframerate", "")))
    unit = unit_named(facts.get("units", facts.get("lengthunits", "")))
    capture.unit = capture.unit or LENGTH_UNITS.get(unit or "")
    if vicon:
        capture.format, capture.usual_up = "Vicon CSV", "z"
        capture.rate = to_number(preamble[0][0]) if preamble else None
    elif not facts:
        capture.rate = stated_rate(preamble)
    return to_number(facts.get("numframes", facts.get("totalexportedframes", "")))
