"""Lines split into cells, by whichever delimiter the text uses."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from datetime import datetime

SPACES = " "  # as a delimiter: any run of spaces and tabs
_DELIMITERS = ("\t", ";", ",", "|")
_NUMBER = re.compile(r"[-+−]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?", re.IGNORECASE | re.ASCII)
_CLOCK = re.compile(
    r"(?:(\d{4})[-/](\d\d)[-/](\d\d)[ T]|\d\d?[-/.]\d\d?[-/.]\d{2,4} )?"
    r"(?:(\d{1,4}):)?(\d{1,4}):(\d\d?(?:[.,]\d{1,12})?)(?:Z|[-+]\d\d:?\d\d| ?([AP])M)?",
    re.ASCII,
)
_DAYS = re.compile(r"(-?\d{1,6}) days?,? \+?(\d.*)", re.ASCII)
_ISO_DURATION = re.compile(
    r"P(?:(\d{1,6})D)?T(?:(\d{1,6})H)?(?:(\d{1,6})M)?(\d{1,9}(?:\.\d{1,12})?)S", re.ASCII
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\u2060"))
_MAX_CELL = 2**16


def split(line: str, delimiter: str) -> list[str]:
    """The cells of a line, without quotes and padding.

    Args:
        line: One line, without its ending.
        delimiter: One character; `SPACES` for any run of spaces and tabs.
    """
    if delimiter == SPACES:
        line = line.replace("\t", " ").strip()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        cells = line.split(delimiter)
    return [tidy(cell[:_MAX_CELL]) for cell in cells]


def tidy(cell: str) -> str:
    """The text without padding and invisible characters, with its accents composed.

    Args:
        cell: One cell as it is written.
    """
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", cell.translate(_INVISIBLE)).replace("\xa0", " ")
    return cell.strip()


def find_delimiter(sample: Sequence[str]) -> str:
    """The delimiter that cuts the most numbers and times out of these lines.

    Args:
        sample: Some lines of the table, best of all rows of numbers.
    """

    def numbers(delimiter: str) -> int:
        rows = (split(line[:2000], delimiter) for line in sample if delimiter in line)
        return sum(is_value(cell) for row in rows for cell in row)

    present = [d for d in _DELIMITERS if any(d in line for line in sample)]
    if len(present) == 1 and not any(" " in line for line in sample):
        return present[0]
    counts = {delimiter: numbers(delimiter) for delimiter in _DELIMITERS}
    best = max(counts, key=counts.__getitem__)
    if counts[best]:
        return best
    if numbers(SPACES):
        return SPACES
    return max(_DELIMITERS, key=lambda delimiter: sum(line.count(delimiter) for line in sample))


def is_value(cell: str) -> bool:
    """Whether a cell is a number or a clock time.

    Args:
        cell: A tidy cell.
    """
    return to_number(cell) is not None or clock_seconds(cell) is not None


def to_number(cell: str) -> float | None:
    """A finite number, with a decimal point or a decimal comma; None for anything else.

    Args:
        cell: A tidy cell.
    """
    cell = cell.removeprefix("'")
    if len(cell) > 60 or not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", ".").replace("−", "-"))
    return value if abs(value) < 1e100 else None


def clock_seconds(cell: str) -> float | None:
    """Seconds from `m:ss.f` or `h:mm:ss.f`; with an ISO date before it, from 1970.

    Any other date is passed over, since its day cannot be told from its month. Durations may be
    as pandas writes them: `0 days 00:00:10.5` or `P0DT0H0M10.5S`.

    Args:
        cell: A tidy cell. If it is no time, the result is None.
    """
    days = 0
    if match := _DAYS.fullmatch(cell):
        days, cell = int(match[1]), match[2]
    elif match := _ISO_DURATION.fullmatch(cell):
        parts = zip(match.groups(), (86400, 3600, 60, 1), strict=True)
        return sum(float(part or 0) * size for part, size in parts)
    if not (match := _CLOCK.fullmatch(cell)):
        return None
    *date, hours, minutes, seconds, half = match.groups()
    if half and not hours:
        return None
    hour = int(hours) % 12 + 12 * (half == "P") if half else int(hours or 0)
    total = 3600 * (24 * days + hour) + 60 * int(minutes) + float(seconds.replace(",", "."))
    if not date[0]:
        return total
    try:
        day = datetime(int(date[0]), int(date[1]), int(date[2]))
    except ValueError:
        return None
    return total + (day - datetime(1970, 1, 1)).total_seconds()
