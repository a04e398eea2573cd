"""Tables with no header, as Kinect loggers write them. The body's shape gives the layout."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from primitive_core.arrays import Array
from primitive_io.capture import Capture
from primitive_io.numbered import assume_kinect_rate, fit_body, numbers_as_names
from primitive_io.tables.alignment import usual_width
from primitive_io.tables.cells import is_value
from primitive_io.tables.numbers import Rows
from primitive_io.tables.table import Table
from primitive_io.tables.table_frames import clock_times, scan_frames
from primitive_perception.tracking.limits import check_size

_POINTS = (20, 25, 32, 33)  # Kinect v1, v2 and Azure, and MediaPipe
_STRIDES = (3, 4, 5, 7, 8, 9)  # x, y and z, with a state, a number or a quaternion beside them
_MOST_OTHERS = 8  # columns before the points, and after them
_SAMPLE = 100  # frames on which each layout is tried


class _Layout(NamedTuple):
    """The first point's x is in the column `start`, and the next one's is `stride` further on."""

    start: int
    stride: int
    points: int

    @property
    def axes(self) -> list[range]:
        starts = range(self.start, self.start + self.stride * self.points, self.stride)
        return [range(x, x + 3) for x in starts]


def read_headerless(table: Table) -> Capture | None:
    """The points of a table whose numbers make a body in a known tracker's order, or else None.

    Args:
        table: A row for each frame, or 20 or 25 rows for each frame with a point in each.
    """
    numeric = [n for n, row in enumerate(table.head) if 2 * sum(map(is_value, row[:40])) > 5]
    if numeric and table.head[numeric[0]][1:4] in (["0", "1", "2"], ["1", "2", "3"]):
        numeric = numeric[1:]  # the columns' numbers, as pandas writes them
    if not numeric:
        return None
    width = usual_width([table.head[line] for line in numeric])
    first = next(line for line in numeric if len(table.head[line]) == width)
    if width > max(_POINTS) * max(_STRIDES) + 2 * _MOST_OTHERS:
        return None
    rows = table.scan(first, width)
    fits = [
        (fit, layout, stacked)
        for stacked in ((1,) if width > _MOST_OTHERS else _POINTS[:2])
        if stacked == 1 or not len(rows.values) % stacked
        for sample in [_sample(rows.values.reshape(-1, stacked * width))]
        for layout in _layouts(stacked * width)
        if stacked in (1, layout.points) and _holds_coordinates(sample[:, layout.axes])
        if (fit := fit_body(_positions(sample, layout))) and fit.is_close
    ]
    if not fits:
        return None
    fit, layout, stacked = min(fits)
    capture = Capture("table with no header", numbers_as_names(layout.points), np.empty(0))
    del rows
    used = layout.axes[: 1 if stacked > 1 else None]
    rows = scan_frames(table, first, width, used, capture)
    values = rows.values[: len(rows.values) // stacked * stacked].reshape(-1, stacked * width)
    check_size(len(values), layout.points)
    capture.values = _positions(values, layout)
    capture.notes["columns"] = f"{layout.points} points, the first in column {layout.start + 1}"
    if stacked == 1:
        _add_times(capture, table, rows, layout)
    assume_kinect_rate(capture, fit)
    return capture


def _layouts(width: int) -> Iterator[_Layout]:
    for points, stride, start in itertools.product(_POINTS, _STRIDES, range(_MOST_OTHERS + 1)):
        if 3 - stride <= width - start - stride * points <= _MOST_OTHERS:
            yield _Layout(start, stride, points)


def _sample(values: Array) -> Array:
    """Some of the rows in which somebody is seen."""
    some = values[:: max(1, len(values) // (10 * _SAMPLE))]
    seen = some[(np.abs(some) > 0).mean(axis=1) > 0.25]
    return seen[:: max(1, len(seen) // _SAMPLE)]


def _holds_coordinates(points: Array) -> bool:
    """Whether no axis is really a tracking state."""
    return bool(points.size and np.isin(points, (1, 2, 3)).mean(axis=(0, 1)).max() < 0.5)


def _positions(values: Array, layout: _Layout) -> Array:
    """(frames, points, 3). NaN where the state after a point, or else before it, is 0."""
    positions = values[:, layout.axes]
    for offset in (3, -1, layout.stride - 1) if layout.stride > 3 else ():
        columns = [axes.start + offset for axes in layout.axes]
        if columns[0] >= 0 and columns[-1] < values.shape[1]:
            states = values[:, columns]
            if np.isin(states, range(4)).all() and np.median(states.max(axis=0)) >= 1:
                positions[states == 0] = np.nan
                break
    return positions


def _add_times(capture: Capture, table: Table, rows: Rows, layout: _Layout) -> None:
    """From the other columns that advance: small whole steps count frames."""
    for column in (*range(layout.start), *range(layout.axes[-1].stop, rows.values.shape[1])):
        written = rows.first_text[column] == 0
        if written and not is_value(next(table.texts(rows, column))):
            continue
        values = clock_times(table, rows, column) if written else rows.values[:, column]
        steps = np.diff(values[np.abs(values) > 0])
        if len(steps) and np.mean(steps > 0) > 0.3 and np.mean(steps < 0) < 0.05:
            counts = not written and not (values % 1 > 0).any() and np.median(steps) < 4
            if counts and capture.frame_numbers is None:
                capture.frame_numbers = values.copy()
            elif not counts and capture.stamps is None:
                blank = (values == 0) & ~(np.abs(capture.values) > 0).any(axis=(1, 2))
                capture.stamps = np.where(blank, np.nan, values)
                capture.stamp_unit = 1.0 if written else None
