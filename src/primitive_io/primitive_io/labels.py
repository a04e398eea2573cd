"""Label files: what happens when in a recording. See docs/recordings.md."""

from __future__ import annotations

import itertools
import logging
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.errors import InputError, naming
from primitive_core.files import PathLike, read_bytes
from primitive_core.motion import Label, Motion
from primitive_core.primitive import NONE, check_name
from primitive_core.text import words
from primitive_io.tables.cells import clock_seconds, find_delimiter, is_value, split, to_number
from primitive_io.tables.text import lines, place, quoted, to_utf8
from primitive_io.tables.time_column import FRAMES, time_unit
from primitive_io.tables.workbook import Workbook, is_workbook

MAX_BYTES = 2**20
_log = logging.getLogger(__name__)

_HEADINGS = {
    "start": ("start", "begin", "onset", "from", "starttime", "startframe"),
    "end": ("end", "stop", "offset", "to", "finish", "endtime", "endframe", "duration"),
    "label": ("label", "labels", "primitive", "action", "gesture", "movement", "class", "name"),
}
_MOST_TITLE_LINES = 30
_SLACK = 1.0  # seconds by which a label may overhang the recording
_BRIEFEST = 0.15  # seconds; labels that are mostly shorter are in another unit
_COMMENT = re.compile(r"#(?![A-Z]+[/!?]|#+$)")  # but not a spreadsheet's #N/A or ####
# Accented letters among plain ones. Another script, read as Windows-1252, does not look so.
_WESTERN = re.compile(r"[ -~À-ÖØ-öø-ÿœ’–—°]*")
_NOT_WESTERN = re.compile(r"[À-ÿ]{3}|[a-z][À-Þ]|(?<![A-Za-zÀ-ÿ])[À-ÿ]{2}(?![A-Za-z])|^[^A-Za-z]*$")


class _Row(NamedTuple):
    offset: int
    cells: list[str]


def is_label_file(path: PathLike) -> bool:
    """Whether `path` is named as a label file is: `NAME.labels.csv`, in any letter case.

    Args:
        path: The file, which need not exist.
    """
    return bool(re.search(r"\.labels\.\w+$", Path(path).name.lower()))


def labels_path(recording: PathLike) -> Path | None:
    """The `NAME.labels.csv` or `.xlsx` beside a recording, in any letter case, if there is one.

    Args:
        recording: A file, or a bag's folder.
    """
    path = Path(recording)
    for name in dict.fromkeys((path.name,) if path.is_dir() else (path.stem, path.name)):
        for ending in itertools.product(
            (".labels", ".Labels", ".LABELS"), (".csv", ".CSV", ".xlsx")
        ):
            if (file := path.parent / (name + "".join(ending))).exists():
                return file
    return None


def read_labels(path: PathLike, motion: Motion) -> list[Label] | None:
    """Read the label file beside a recording.

    Args:
        path: The recording, not its label file.
        motion: What was read from `path`. Its times settle the unit of the labels.

    Returns:
        The labels in order of time, in seconds on the axis of `motion`; None if there is no label
        file.
    """
    if (file := labels_path(path)) is None:
        return None
    data = read_bytes(file, MAX_BYTES)
    warnings: list[str] = []
    with naming(file):
        if is_workbook(data):
            book = Workbook(data)
            data = b"".join(book.text(title) for title in book.titles[:1])
            if len(data) > MAX_BYTES:
                raise InputError(f"its first sheet is over the limit of {MAX_BYTES >> 20} MiB")
        labels = _parse(*to_utf8(data), motion, warnings)
    for warning in warnings:
        _log.warning("%s: %s", file, warning)
    return labels


def _parse(text: bytes, legacy: bool, motion: Motion, warnings: list[str]) -> list[Label]:
    found = list(lines(text))
    delimiter = find_delimiter([line for _, line in found[: _MOST_TITLE_LINES * 2]])
    rows = [_Row(offset, split(line, delimiter)) for offset, line in found]
    headings, columns, rows = _find_columns([row for row in rows if any(row.cells)])
    times, names = [], []
    for row in rows:
        if _COMMENT.match(row.cells[0]) and columns[2] != 0:
            continue
        try:
            if any(row.cells[max(len(headings), 3) :]):
                raise InputError(
                    "it has more cells than the header; put a label with a comma in quotes, and "
                    "separate numbers with decimal commas by semicolons"
                )
            start, end, name = (row.cells[c] if c < len(row.cells) else "" for c in columns)
            times.append((_time(start), _time(end), row.offset))
            names.append(_name(name, legacy))
        except InputError as error:
            raise InputError(f"{place(text, row.offset)}: {error}") from None
    if not times:
        return []
    if legacy and (accented := [name for name in names if not name.isascii()]):
        warnings.append(f"not UTF-8, so read as Windows-1252, which gives {quoted(accented[0])}")

    table = np.array(times)
    spans, offsets = table[:, :2], table[:, 2].astype(int)
    if "duration" in words(headings[columns[1]]):
        spans[:, 1] += spans[:, 0]
    for row in np.flatnonzero(spans[:, 1] <= spans[:, 0])[:1]:
        raise InputError(f"{place(text, offsets[row])}: the end must come after the start")
    units = [time_unit(headings[column]) for column in columns[:2]]
    if None not in units and units[0] != units[1]:
        raise InputError("the start and the end are not in the same unit")
    seconds = _in_seconds(spans, units[1] if units[0] is None else units[0], motion, warnings)
    for row in np.flatnonzero(~_fit(seconds, motion))[:1]:
        span = " to ".join(f"{time:.12g}" for time in spans[row])
        raise InputError(
            f"{place(text, offsets[row])}: {span} lies outside "
            f"the recording, which runs from {motion.times[0]:.2f} to {motion.times[-1]:.2f} s. "
            "If these are not seconds, head the columns start_ms,end_ms or start_frame,end_frame"
        )
    pairs = zip(seconds.tolist(), _one_spelling(names, warnings), strict=True)
    return sorted({Label(start, end, name) for (start, end), name in pairs})


def _find_columns(rows: list[_Row]) -> tuple[list[str], list[int], list[_Row]]:
    """The header's cells, the columns of the start, end and label, and the rows below."""
    for index, (_, cells) in enumerate(rows[:_MOST_TITLE_LINES]):
        start, end = (_column(cells, _HEADINGS[role]) for role in ("start", "end"))
        if start is not None and end is not None and start != end:
            others = [cell if c not in (start, end) else "" for c, cell in enumerate(cells)]
            label = _column(others, _HEADINGS["label"])
            rest = [column for column, cell in enumerate(others) if cell]
            if label is None and len(rest) != 1:
                raise InputError("the header needs a column named 'label'")
            headings, below = _with_units(cells, (start, end), rows[index + 1 :])
            return headings, [start, end, rest[0] if label is None else label], below
        if len(cells) >= 3 and is_value(cells[0]) and is_value(cells[1]) and not any(cells[3:]):
            if index == 0:  # no header, as Audacity writes them
                return [""] * 3, [0, 1, 2], rows
            break
    raise InputError("expected the header 'start,end,label', then a row for each movement")


def _with_units(
    headings: list[str], columns: Sequence[int], rows: list[_Row]
) -> tuple[list[str], list[_Row]]:
    """If the first row holds the units of these columns, make it a part of their headings."""
    units = (
        {c: cell for c, cell in enumerate(rows[0].cells) if c in columns and cell} if rows else {}
    )
    if not units or any(
        re.search(r"\d", unit) or time_unit(unit) is None for unit in units.values()
    ):
        return headings, rows
    return [f"{units.get(c, '')} {heading}" for c, heading in enumerate(headings)], rows[1:]


def _column(cells: Sequence[str], headings: Sequence[str]) -> int | None:
    parts = [words(cell) for cell in cells[:100]]
    found = (
        column
        for exact in (True, False)
        for heading in headings
        for column, cell in enumerate(parts)
        if (cell == [heading] if exact else heading in cell)
    )
    return next(found, None)


def _time(cell: str) -> float:
    value = to_number(cell)
    if value is None and (value := clock_seconds(cell)) is None:
        raise InputError(f"{quoted(cell)} is not a time" if cell else "a time is blank")
    return value


def _name(cell: str, legacy: bool) -> str:
    name = " ".join(cell.split())
    if not name:
        raise InputError("the label is blank")
    if (
        legacy
        and not name.isascii()
        and (not _WESTERN.fullmatch(name) or _NOT_WESTERN.search(name))
    ):
        raise InputError("the label is in an unknown code page; save the file as 'CSV UTF-8'")
    if name.casefold() == NONE:
        return NONE
    check_name(name)
    return name


def _one_spelling(names: list[str], warnings: list[str]) -> list[str]:
    first: dict[str, str] = {}
    for name in dict.fromkeys(names):
        if first.setdefault(name.casefold(), name) != name:
            warnings.append(f"{quoted(name)} is read as {quoted(first[name.casefold()])}")
    return [first[name.casefold()] for name in names]


def _in_seconds(spans: Array, unit: float | None, motion: Motion, warnings: list[str]) -> Array:
    """By the header's unit, or else by the only unit in which the labels fit the recording."""
    origin, steps = motion.times[0], np.diff(motion.times)
    even = steps[steps < 1.5 * np.median(steps)] if len(steps) else np.ones(1)
    readings = {"frames": origin + spans * even.mean()}
    for name, size in ({"seconds": 1.0, "ms": 1e-3} if unit is None else {"seconds": unit}).items():
        readings[name] = spans * size
    if unit == FRAMES:
        return readings["frames"]
    if unit is not None or (spans % 1).any():
        del readings["frames"]
    for name in [name for name in readings if name != "frames"]:
        if not _fit(readings[name], motion).all() and abs(origin) > motion.duration:
            readings[name] = readings[name] + origin  # the recording has clock times
    if _fit(readings["seconds"], motion).all():
        return readings["seconds"]
    fitting = [
        name
        for name, seconds in readings.items()
        if _fit(seconds, motion).all() and np.median(np.diff(seconds)) >= _BRIEFEST
    ]
    if len(fitting) != 1:
        return readings["seconds"]
    warnings.append(
        f"the times are read as {fitting[0]}, since as seconds they overrun the recording"
    )
    return readings[fitting[0]]


def _fit(seconds: Array, motion: Motion) -> NDArray[np.bool_]:
    first, last = motion.times[[0, -1]]
    return (seconds[:, 0] >= first - _SLACK) & (seconds[:, 1] <= last + _SLACK)
