"""Which columns of a table are the x, y and z of which point, under any of the usual headers."""

from __future__ import annotations

import itertools
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from primitive_core.errors import InputError
from primitive_perception.body.names import parse_name
from primitive_perception.read_options import LENGTH_UNITS, unit_named
from primitive_perception.tables.cells import words
from primitive_perception.tables.text import quoted
from primitive_perception.tables.time_column import is_time

_UNIT = re.compile(r"(.*?)[\s_]?(?:[(\[]([^()\[\]]{1,14})[)\]]|[\s_]([a-zA-Z]{1,12}))", re.DOTALL)
_POSITION = r"(?:[\s_.:-]?(?i:position|pos|translation|location|loc|coord|world))?"
_HEADINGS = (  # Elbow_x, ElbowX, Elbow.position.x; X1; x_Elbow; elbowx
    re.compile(
        r"(?P<name>.*?)"
        + _POSITION
        + r"(?:^|[\s_.:/(\[-]{1,3})[tTpP]?(?P<axis>[xyzXYZ])"
        + _POSITION
        + r"[)\]]?"
    ),
    re.compile(r"(?P<name>.+?)" + _POSITION + r"(?P<axis>[XYZ])"),
    re.compile(r"(?P<axis>[xyzXYZ])(?:[\s_.:-]{1,3}|(?=[0-9A-Z]))(?P<name>.+)"),
    re.compile(r"(?P<name>.+?)" + _POSITION + r"(?P<axis>[xyz])"),
)
_CONFIDENCE = {
    "visibility",
    "confidence",
    "conf",
    "score",
    "likelihood",
    "state",
    "tracked",
    "v",
    "c",
}
_AXIS = re.compile("[xyzXYZ]")
_QUANTITIES = {"position", "rotation"}


@dataclass
class PointColumns:
    """The points of a table.

    Attributes:
        header: The index of the header's last line.
        axes: The columns of each point's x, y and z.
        confidences: For some points, by index, a column that is 0 where the point is not seen.
        kinds: Motive's type for each point, such as "bone" or "marker".
    """

    header: int
    names: list[str]
    axes: list[tuple[int, int, int]]
    unit: float | None = None
    confidences: dict[int, int] = field(default_factory=dict)
    kinds: list[str] = field(default_factory=list)


def find_points(head: Sequence[Sequence[str]]) -> PointColumns | None:
    """Look for the line that names the axes, in the first lines of a table."""
    best: tuple[int, list[tuple[int, str, str, str]]] = (0, [])
    for line, cells in enumerate(head):
        if len(found := _headings(cells)) >= max(len(best[1]), 2):
            best = line, found
    line, found = best
    if not {"x", "y"} <= {axis for _, _, axis, _ in found}:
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
    for point, axes in enumerate(columns.axes):
        after = max(axes) + 1
        if after < len(head[line]) and _CONFIDENCE.intersection(words(head[line][after])):
            columns.confidences[point] = after
    return columns


def split_unit(heading: str) -> tuple[str, str]:
    """`elbow_x (mm)` → `elbow_x` and `mm`."""
    match = _UNIT.fullmatch(heading[:200])
    unit = unit_named(match[2] or match[3]) if match else None
    return (match[1], unit) if match and unit else (heading[:200], "")


def _headings(cells: Sequence[str]) -> list[tuple[int, str, str, str]]:
    """The column, the point, the axis and the unit of each heading that names an axis."""
    parsed = (_heading(cell[:200]) if _AXIS.search(cell) else None for cell in cells)
    return [(column, *parts) for column, parts in enumerate(parsed) if parts]


@lru_cache(maxsize=4096)
def _heading(cell: str) -> tuple[str, str, str] | None:
    heading, unit = split_unit(cell)
    match = next(filter(None, (form.fullmatch(heading) for form in _HEADINGS)), None)
    return (match["name"].strip(), match["axis"].lower(), unit) if match else None


def _named_above(
    above: Sequence[Sequence[str]], found: list[tuple[int, str, str, str]]
) -> tuple[list[tuple[int, str, str, str]], dict[int, str]]:
    """Vicon, TRC and Motive put bare axes under a line of names. Motive has more lines between."""

    def cell(row: Sequence[str], column: int) -> str:
        return row[column] if column < len(row) else ""

    def texts(row: Sequence[str]) -> list[str]:
        return [cell(row, column).lower() for column, *_ in found]

    kinds: dict[int, str] = {}
    above = [row for row in above if any(row[1:])]
    if above and _QUANTITIES.intersection(texts(above[-1])):
        found = [entry for entry in found if cell(above[-1], entry[0]).lower() == "position"]
        above = above[:-1]
        for line, row in enumerate(above[:-1]):
            if any(text.endswith(("bone", "marker", "rigid body")) for text in texts(row)):
                kinds = {entry[0]: text for entry, text in zip(found, texts(row), strict=True)}
                above = above[: line + 2]
                break
    starts = [column for column, _, axis, _ in found if axis == "x"]
    if not above or len(starts) < 2:
        return found, kinds
    names = _aligned(above[-1], starts)
    if sum(map(bool, names)) < max(2, len(starts) / 4):
        return found, kinds  # only a title
    if found[0][1] and starts == list(range(starts[0], starts[-1] + 1, 3)):
        # A TRC, whose names follow the frame and the time. It may name more than it numbers.
        first = starts[0] or 2 * above[-1][0].lower().startswith("frame")
        return [
            (first + 3 * point + offset, name or f"*{point + 1}", axis, "")
            for point, name in enumerate(names)
            for offset, axis in enumerate("xyz")
        ], kinds
    points = np.searchsorted(starts, [column for column, *_ in found], "right") - 1
    return [
        (column, names[point] or f"*{point + 1}", axis, unit)
        for (column, _, axis, unit), point in zip(found, points.tolist(), strict=True)
    ], kinds


def _aligned(row: Sequence[str], starts: list[int]) -> list[str]:
    """The name of each point: above its x or its y, or else in a list with no blanks between."""
    listed = [name for name in row if name and not is_time(name)]
    cells = [*row, *[""] * (starts[-1] + 2)]
    if len(listed) == len(starts):
        return listed
    more = itertools.takewhile(bool, cells[starts[-1] + 3 :: 3])
    return [cells[column] or cells[column + 1] for column in starts] + list(more)


def _gather(line: int, found: list[tuple[int, str, str, str]]) -> PointColumns:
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
        raise InputError("its points have two coordinates each, and three are needed")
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
