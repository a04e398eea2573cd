"""The rows of a table of points or of angles, with their times."""

from __future__ import annotations

from collections.abc import Collection, Sequence

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.tables.cells import clock_seconds, is_value
from primitive_io.tables.numbers import Rows
from primitive_io.tables.table import Table
from primitive_io.tables.text import quoted
from primitive_io.tables.time_column import FRAMES, is_time, time_unit

_FIRST_CELLS = 20


def scan_frames(
    table: Table, header: int, used: Sequence[Sequence[int]], warnings: list[str]
) -> Rows:
    """The rows below the header. Each of `used` is the columns that make one point or angle.

    A row may stop short after a whole point, as when blank cells at its end are left off. Any
    other length means that cells have shifted, which would put numbers under the wrong names.
    """
    last = max(max(columns) for columns in used)
    width = max(last + 1, *(len(row) for row in table.head[max(header - 1, 0) : header + 1]))
    rows = table.scan(table.first_row_after(header), width)
    if len(rows.cells) > 1 and rows.cells[-1] <= last < rows.cells[-2] and table.is_cut_off:
        warnings.append("the last row is cut short, and is left out")
        rows = rows.without_last()
    lengths = np.zeros(width + 2, bool)
    lengths[: min(map(min, used)) + 1] = lengths[last + 1 : width + 1] = True
    if len(used[0]) > 1:
        lengths[[max(columns) + 1 for columns in used]] = True
    else:
        lengths[np.flatnonzero(np.isfinite(rows.values).any(axis=0)).max(initial=0) + 1 :] = True
        if rows.cells.max(initial=0) <= last:
            warnings.append("every row is shorter than the header; check that the columns line up")
    lengths[-1] = False
    for row in np.flatnonzero(~lengths[np.minimum(rows.cells, width + 1)])[:1]:
        hint = ""
        if table.delimiter == "," and rows.cells[row] > 1.5 * width:
            hint = "; if its numbers have decimal commas, separate the cells with semicolons"
        raise InputError(
            f"{table.place(rows, row)} has {rows.cells[row]} cells, but the header {width}{hint}"
        )
    table.check_numbers(rows, (column for columns in used for column in columns))
    return rows


def add_times(
    capture: Capture, table: Table, rows: Rows, header: int, taken: Collection[int]
) -> None:
    """Give the capture the table's times and frame numbers, from columns that are not `taken`."""
    lines = table.head[header : table.first_row_after(header)]
    if header and not any(map(is_time, lines[0])) and any(map(is_time, table.head[header - 1][:2])):
        lines = [table.head[header - 1][:2]]  # as in a TRC, they are named beside the points
    headings = {
        column: " ".join(line[column] for line in lines if column < len(line)).strip()
        for column in range(rows.values.shape[1])
        if column not in taken
    }
    found = {column: time_unit(text) for column, text in headings.items() if is_time(text)}
    if not found and 0 in headings and rows.first_text[0] < 0:
        steps = np.diff(rows.values[:, 0])
        found = {0: time_unit(headings[0])} if len(steps) and np.mean(steps > 0) > 0.9 else {}
    clocks = [column for column, unit in found.items() if unit != FRAMES]
    for column in [column for column in found if column not in clocks][:1]:
        if clocks and rows.first_text[column] >= 0:
            continue
        table.check_numbers(rows, [column])
        capture.frame_numbers = rows.values[:, column].copy()
    for column in [column for column in clocks if _is_unreadable(table, rows, column)]:
        clocks.remove(column)
        capture.warnings.append(f"the column {quoted(headings[column])} holds no readable times")
    moving = [c for c in clocks if len(np.unique(rows.values[:200, c])) > 1]
    for column in (moving or clocks)[:1]:
        capture.stamps, capture.stamp_unit = rows.values[:, column].copy(), found[column]
        if rows.first_text[column] == 0:
            capture.stamps, capture.stamp_unit = _clock_times(table, rows, column), 1.0
        else:
            table.check_numbers(rows, [column])
    for whole in clocks:  # a ROS stamp
        if (found[whole], found.get(whole + 1)) == (1.0, 1e-9):
            pair = rows.values[:, whole : whole + 2]
            if not (pair[:, 0] % 1 > 0).any():
                capture.stamps, capture.stamp_unit = pair @ (1.0, 1e-9), 1.0


def _is_unreadable(table: Table, rows: Rows, column: int) -> bool:
    """Whether it holds some other notation throughout, such as a timecode."""
    cells = table.texts(rows, column, slice(_FIRST_CELLS))
    return rows.first_text[column] == 0 and not any(map(is_value, cells))


def _clock_times(table: Table, rows: Rows, column: int) -> Array:
    times = np.full(len(rows.values), np.nan)
    for row, cell in enumerate(table.texts(rows, column)):
        if (seconds := clock_seconds(cell)) is not None:
            times[row] = seconds
        elif cell:
            raise InputError(f"{table.place(rows, row)}: {quoted(cell)} is not a time")
    return times - np.nanmin(times, initial=np.inf)
