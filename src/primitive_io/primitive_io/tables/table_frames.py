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
_TITLE_LINES = 8  # above the header of a later table


def scan_frames(
    table: Table, first: int, width: int, used: Sequence[Sequence[int]], capture: Capture
) -> Rows:
    """The rows of a table, down to its end or to another table.

    A row may stop short after a whole point, as when blank cells at its end are left off, or go on
    with whole points that have no names. Any other length means that cells have shifted, which
    would put numbers under the wrong names.

    Args:
        table: What to scan.
        first: The index in `table.head` of the first row.
        width: How many cells a row should have.
        used: For each point or angle, its columns.
        capture: Gains notes and warnings.
    """
    last, warnings = max(max(columns) for columns in used), capture.warnings
    flat = [column for columns in used for column in columns]
    rows = table.scan(first, width)
    if (rows.first_text[flat] > 0).any() and table.pass_over_repeated_header(first):
        warnings.append("its header comes again further down, and is passed over there")
        rows = table.scan(first, width)
    if end := _next_table(table, rows, flat):
        warnings.append(f"what follows from {table.place(rows, end)} on is not read")
        rows = rows.before(end)
    elif len(rows.cells) > 1 and rows.cells[-1] <= last < rows.cells[-2] and table.is_cut_off:
        warnings.append("the last row is cut short, and is left out")
        rows = rows.before(len(rows.cells) - 1)
    lengths = np.zeros(width + 2, bool)
    lengths[: min(map(min, used)) + 1] = lengths[last + 1 : width + 1] = True
    if len(used[0]) > 1:
        lengths[[max(columns) + 1 for columns in used]] = True
    else:
        lengths[np.flatnonzero(np.isfinite(rows.values).any(axis=0)).max(initial=0) + 1 :] = True
        if rows.cells.max(initial=0) <= last:
            warnings.append("every row is shorter than the header; check that the columns line up")
    lengths[-1] = False
    sound = lengths[np.minimum(rows.cells, width + 1)]
    if len(used[0]) > 1 and (table.delimiter != "," or (rows.firsts[:, 1] >= 0).any()):
        unnamed = (rows.cells > width) & ((rows.cells - last - 1) % 3 == 0)
        if unnamed.any():
            capture.notes["passed over"] = "the cells after the named points"
        sound |= unnamed
    for row in np.flatnonzero(~sound)[:1]:
        hint = ""
        if table.delimiter == "," and rows.cells[row] > 1.5 * width:
            hint = "; if its numbers have decimal commas, separate the cells with semicolons"
        raise InputError(
            f"{table.place(rows, row)} has {rows.cells[row]} cells, but the header {width}{hint}"
        )
    table.check_numbers(rows, flat)
    return rows


def _next_table(table: Table, rows: Rows, used: Sequence[int]) -> int:
    """The row at which another table or a footer starts, or 0. One bad row is neither."""
    texts = rows.first_text[[0, *used]]
    if not (texts > 0).any():
        return 0
    row = int(texts[texts > 0].min())
    numbers = np.isfinite(rows.values)[:, used].sum(axis=1)
    start = row
    while start > max(row - _TITLE_LINES, 1) and np.isnan(rows.values[start - 1]).all():
        start -= 1
    apart = table.follows_blank_line(int(rows.starts[start]))
    if numbers[row] and not (apart and not table.follows_blank_line(int(rows.starts[start - 1]))):
        return 0
    if len(numbers) - row < _TITLE_LINES and apart:
        return start
    if not (numbers[row:] > numbers[:row].max() / 2).any():
        return start
    for line in range(row, min(row + _TITLE_LINES, len(numbers))):
        headings = [cell for cell in table.cells_at(int(rows.starts[line])) if cell]
        wide = apart or len(headings) > len(used) / 2
        if wide and len(set(headings)) > 2 and not any(map(is_value, headings)):
            return start
    return 0


def add_times(
    capture: Capture, table: Table, rows: Rows, header: int, taken: Collection[int]
) -> None:
    """Give the capture the table's times and frame numbers.

    Args:
        capture: Changed in place.
        table: Its header tells which columns they are in.
        rows: The table's numbers.
        header: The index in `table.head` of the header's last line.
        taken: The columns that hold coordinates or angles.
    """
    lines = table.head[header : table.first_row_after(header)]
    if header and not any(map(is_time, lines[0])):
        # As in a TRC, they may be named beside the points, above the line of axes.
        axes = dict(enumerate(lines[0]))
        above = [
            c if n < 2 or not axes.get(n) else "" for n, c in enumerate(table.head[header - 1])
        ]
        lines = [above] if any(map(is_time, above)) else lines
    headings = {
        column: " ".join(line[column] for line in lines if column < len(line)).strip()
        for column in range(rows.values.shape[1])
        if column not in taken
    }
    found = {column: time_unit(text) for column, text in headings.items() if is_time(text)}
    if not found and 0 in headings and rows.first_text[0] < 0:
        steps = np.diff(rows.values[:, 0])
        found = {0: time_unit(headings[0])} if len(steps) and np.mean(steps > 0) > 0.9 else {}
    if not set(found.values()) - {FRAMES}:  # times as h:mm:ss are plain under any heading
        written = [column for column in headings if rows.first_text[column] == 0][:_FIRST_CELLS]
        found |= {column: None for column in written if _runs_as_a_clock(table, rows, column)}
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
            capture.stamps, capture.stamp_unit = clock_times(table, rows, column), 1.0
        else:
            table.check_numbers(rows, [column])
    for whole in clocks:  # a ROS stamp
        if (found[whole], found.get(whole + 1)) == (1.0, 1e-9):
            pair = rows.values[:, whole : whole + 2]
            if not (pair[:, 0] % 1 > 0).any():
                capture.stamps, capture.stamp_unit = pair @ (1.0, 1e-9), 1.0


def _runs_as_a_clock(table: Table, rows: Rows, column: int) -> bool:
    times = np.array([*map(clock_seconds, table.texts(rows, column, slice(200)))], float)
    return bool((np.diff(times) >= 0).all() and times[-1] > times[0])


def _is_unreadable(table: Table, rows: Rows, column: int) -> bool:
    """Whether it holds some other notation throughout, such as a timecode."""
    cells = table.texts(rows, column, slice(_FIRST_CELLS))
    return rows.first_text[column] == 0 and not any(map(is_value, cells))


def clock_times(table: Table, rows: Rows, column: int) -> Array:
    """(rows,) seconds from the earliest, of a column of times such as `h:mm:ss`.

    Args:
        table: Where the cells are read.
        rows: Its rows.
        column: The column's index.
    """
    times = np.full(len(rows.values), np.nan)
    for row, cell in enumerate(table.texts(rows, column)):
        if (seconds := clock_seconds(cell)) is not None:
            times[row] = seconds
        elif cell:
            raise InputError(f"{table.place(rows, row)}: {quoted(cell)} is not a time")
    return times - np.nanmin(times, initial=np.inf)
