"""Which columns of a table are the x, y and z of which point, under any of the usual headers."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field

import numpy as np

from primitive_core.errors import InputError
from primitive_core.text import words
from primitive_io.tables.cells import is_value
from primitive_io.tables.headings import Heading, lettered, position_headings
from primitive_io.tables.text import quoted
from primitive_io.tables.time_column import is_time
from primitive_io.unread import FLAT_KEYPOINTS
from primitive_perception.tracking.naming.names import parse_name
from primitive_perception.tracking.read_options import LENGTH_UNITS, unit_named

_CONFIDENCE = {
    *("visibility", "confidence", "score", "likelihood", "state", "tracked"),
    *("conf", "v", "c"),
}
_BESIDE_CONFIDENCE = {"tracking", "level"}
_INDEXED_LINES = 20  # in which a header of numbered axes is looked for
_MOST_WORDS = 4  # in one name
_QUANTITIES = {"position", "rotation"}


@dataclass
class PointColumns:
    """The points of a table.

    Attributes:
        header: The index of the header's last line.
        axes: The columns of each point's x, y and z.
        unit: Metres in the unit of length, if the header says.
        confidences: For some points, by index, a column that is 0 where the point is not seen.
        kinds: Motive's type for each point, such as "bone" or "marker".
        fixed: Whether the format fixes the columns, so that no header can be out of line.
    """

    header: int
    names: list[str]
    axes: list[tuple[int, int, int]]
    unit: float | None = None
    confidences: dict[int, int] = field(default_factory=dict)
    kinds: list[str] = field(default_factory=list)
    fixed: bool = False


def find_points(head: Sequence[Sequence[str]]) -> PointColumns | None:
    """The points that a table's header names; None if it names no axes.

    Args:
        head: The cells of the table's first lines.
    """
    line, found = _line_of_axes(head)
    if len(found) < 9:  # less than an arm
        wordy = [row if not all(map(is_value, row[:9])) else [] for row in head[:_INDEXED_LINES]]
        indexed = _line_of_axes([lettered(row) for row in wordy])
        if len(indexed[1]) > len(found) and 4 * len(indexed[1]) > len(head[indexed[0]]):
            line, found = indexed
    if len(found) < 9 and (listed := _listed_by_qualisys(head)):
        return listed
    if not found:
        return None
    kinds: dict[int, str] = {}
    if all(not name or name.isdigit() for _, name, _, _ in found):
        found, kinds = _named_above(head[:line], found)
    columns = _gather(line, found)
    if kinds and any(axes != (axes[0], axes[0] + 1, axes[0] + 2) for axes in columns.axes):
        raise InputError("the lines of its header do not line up")
    columns.kinds = [kinds.get(axes[0], "") for axes in columns.axes]
    below = head[line + 1] if line + 1 < len(head) else []
    units = {unit for *_, unit in found} | {
        unit_named(below[axes[0]]) for axes in columns.axes if axes[0] < len(below)
    }
    stated = [LENGTH_UNITS[unit] for unit in units if unit in LENGTH_UNITS]
    if len(stated) > 1:
        raise InputError("the columns are not all in the same unit of length")
    columns.unit = stated[0] if stated else None
    columns.confidences = _confidences(columns, head[line])
    return columns


def split_names(cells: Sequence[str], counts: Collection[int]) -> list[str]:
    """The names in a header's cells, where a cell may hold several, parted by spaces.

    Args:
        cells: The cells that are not blank.
        counts: How many names there may be. A name keeps its spaces unless that gives too few.
    """
    readings = [list(cells)] + [
        [name for cell in cells for name in re.split(gap, cell)] for gap in (r"\s{2,}", r"\s+")
    ]
    for names in readings:
        if len(names) in counts:
            return names
    crowded = any(len(cell.split()) > _MOST_WORDS for cell in cells)
    return readings[1 + (readings[1] == readings[0])] if crowded else readings[0]


def _line_of_axes(head: Sequence[Sequence[str]]) -> tuple[int, list[Heading]]:
    """The line that heads the most coordinates in the first table, and those headings."""
    line, found = 0, list[Heading]()
    for number, cells in enumerate(head):
        if len(found) > 8 and number > line + 2 and sum(map(is_value, cells[:20])) > 8:
            break  # a later header belongs to another table
        headings = position_headings(cells)
        if len(headings) >= len(found) and {"x", "y"} <= {heading.axis for heading in headings}:
            line, found = number, headings
    return line, found


def _listed_by_qualisys(head: Sequence[Sequence[str]]) -> PointColumns | None:
    """Its TSV may head no columns. They follow its list of markers, after any frame and time."""
    for line, cells in enumerate(head):
        if cells[0] == "MARKER_NAMES" and (names := [name for name in cells[1:] if name]):
            first = 2 if len(head[-1]) >= 3 * len(names) + 2 else 0
            starts = range(first, first + 3 * len(names), 3)
            return PointColumns(line, names, [(x, x + 1, x + 2) for x in starts], fixed=True)
    return None


def _confidences(columns: PointColumns, cells: Sequence[str]) -> dict[int, int]:
    """A point's confidence stands beside it, and bears its name or none."""
    confidences: dict[int, int] = {}
    for point, (name, axes) in enumerate(zip(columns.names, columns.axes, strict=True)):
        own = words(name)
        beside = (max(axes) + 1, min(axes) - 1) if name else range(len(cells))
        for column in (column for column in beside if 0 <= column < len(cells)):
            parts = words(cells[column])
            rest = [word for word in parts if word not in own and word not in _BESIDE_CONFIDENCE]
            named = set(own) <= set(parts) or (len(parts) == 1 and column > max(axes))
            if named and rest and _CONFIDENCE.issuperset(rest):
                confidences.setdefault(point, column)
    return confidences


def _named_above(
    above: Sequence[Sequence[str]], found: list[Heading]
) -> tuple[list[Heading], dict[int, str]]:
    """Vicon, TRC and Motive put bare axes under a line of names. Motive has more lines between."""

    def cell(row: Sequence[str], column: int) -> str:
        return row[column] if column < len(row) else ""

    def texts(row: Sequence[str]) -> list[str]:
        return [cell(row, column).lower() for column, *_ in found]

    kinds: dict[int, str] = {}
    above = [row for row in above if any(row[1:])]
    if above and _QUANTITIES.intersection(texts(above[-1])):
        found = [entry for entry in found if cell(above[-1], entry.column).lower() == "position"]
        above = above[:-1]
        for line, row in enumerate(above[:-1]):
            if any(text.endswith(("bone", "marker", "rigid body")) for text in texts(row)):
                kinds = {entry.column: text for entry, text in zip(found, texts(row), strict=True)}
                above = above[: line + 2]
                break
    starts = [column for column, _, axis, _ in found if axis == "x"]
    if not above or len(starts) < 2:
        return found, kinds
    names = _aligned(above[-1], starts)
    if sum(map(bool, names)) < max(2, len(starts) / 4):
        return found, kinds  # only a title
    if found[0].name and starts == list(range(starts[0], starts[-1] + 1, 3)):
        # A TRC, whose names follow the frame and the time. It may name more than it numbers.
        first = starts[0] or 2 * above[-1][0].lower().startswith("frame")
        return [
            Heading(first + 3 * point + offset, name or f"*{point + 1}", axis)
            for point, name in enumerate(names)
            for offset, axis in enumerate("xyz")
        ], kinds
    points = np.searchsorted(starts, [column for column, *_ in found], "right") - 1
    return [
        Heading(column, names[point] or f"*{point + 1}", axis, unit)
        for (column, _, axis, unit), point in zip(found, points.tolist(), strict=True)
    ], kinds


def _aligned(row: Sequence[str], starts: list[int]) -> list[str]:
    """The name of each point: above its x or its y, or else in a list with no blanks between."""
    listed = [name for name in row if name and not is_time(name)]
    cells = [*("" if is_time(name) else name for name in row), *[""] * (starts[-1] + 3)]
    if len(split := split_names(listed, [len(starts)])) == len(starts):
        return split
    # The line may be a cell or two out of step with the axes below it.
    offset = max((0, 1, -1, 2), key=lambda k: sum(bool(cells[x + k]) for x in starts))
    names = [cells[x + offset] or cells[x] or cells[x + 1] for x in starts]
    return names + list(itertools.takewhile(bool, cells[starts[-1] + 3 + offset :: 3]))


def _gather(line: int, found: list[Heading]) -> PointColumns:
    """A name may come twice, as when a table holds two people."""
    turns: Counter[tuple[str, str]] = Counter()
    points: dict[tuple[str, int], dict[str, int]] = {}
    spelling: dict[str, str] = {}
    for column, name, axis, _ in found:
        key = name.casefold()
        spelling.setdefault(key, name)
        points.setdefault((key, turns[key, axis]), {})[axis] = column
        turns[key, axis] += 1
    whole = {key: axes for key, axes in points.items() if len(axes) == 3}
    partial = [(spelling[key], axes) for (key, _), axes in points.items() if len(axes) == 2]
    if partial and not whole:
        raise InputError(FLAT_KEYPOINTS)
    # Many such points are the same points in a picture. A few mean that a column is lost.
    for name, axes in partial if len(partial) < len(whole) / 2 else []:
        if parse_name(name):
            [lacking] = set("xyz") - set(axes)
            raise InputError(f"the point {quoted(name)} has no column for {lacking}")
    return PointColumns(
        line,
        [spelling[key] for key, _ in whole],
        [(axes["x"], axes["y"], axes["z"]) for axes in whole.values()],
    )
