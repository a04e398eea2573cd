"""The header of a TRC file, which programs write in many broken ways.

Whatever the header looks like, each row is a frame number, a time, and x, y, z for each marker.
"""

import itertools
import re
from collections.abc import Sequence

from primitive_io.tables.cells import is_value, to_number
from primitive_io.tables.columns import PointColumns, split_names
from primitive_io.tables.time_column import is_time

_AXIS = re.compile(r"[xyzXYZ]\d*")
_HEADING = re.compile(r"\S+(?: ?(?:#|[(\[]\w+[)\]]))?")  # such as "Time (s)" or "Frame #"


def find_trc_points(head: list[list[str]]) -> PointColumns | None:
    """The markers of a TRC file; None for any other table.

    Args:
        head: The cells of the table's first lines. The headings of the frame and the time are
            moved to their own columns, and the lines above them are split at spaces.
    """
    firsts = [next(iter(_tokens(row[:3])), "").lower() for row in head]
    if "datarate" not in firsts:
        return None
    facts = firsts.index("datarate")
    line = next((n for n in range(facts + 2, len(head)) if firsts[n].startswith("frame")), None)
    if line is None:
        return None
    if len(_tokens(head[facts])) == len(_tokens(head[facts + 1])):
        head[facts : facts + 2] = map(_tokens, head[facts : facts + 2])
    clocks, cells = _take_clocks(head[line])
    axes = _tokens(head[line + 1]) if line + 1 < len(head) else []
    numbered = len(axes) // 3 if all(map(_AXIS.fullmatch, axes)) else 0
    stated = dict(zip(map(str.lower, head[facts]), head[facts + 1], strict=False))
    header = line + bool(numbered)
    rows = [row for row in head[header + 1 :] if any(map(is_value, row[:2]))]
    first = len(clocks)
    held = max((len(row) - first) // 3 for row in rows) if rows else 0
    if rows and all(_is_indented(row, first) for row in rows):
        first += 1
    names = _names(cells, {numbered, held, int(to_number(stated.get("nummarkers", "")) or 0)})
    head[line] = clocks
    head[line + 1 : header + 1] = [[""]] * (header - line)
    return PointColumns(
        header,
        [name or f"*{point + 1}" for point, name in enumerate(names)],
        [(x, x + 1, x + 2) for x in range(first, first + 3 * len(names), 3)],
        fixed=True,
    )


def _tokens(cells: Sequence[str]) -> list[str]:
    return " ".join(cells).split()


def _take_clocks(row: Sequence[str]) -> tuple[list[str], list[str]]:
    """The headings of the frame and the time, and the cells after them."""
    clocks: list[str] = []
    cells = list(row)
    while any(cells) and len(clocks) < 3:
        column = next(column for column, cell in enumerate(cells) if cell)
        found = _HEADING.match(cells[column])
        if not (found and (is_time(found[0]) or found[0].lower() == "subframe")):
            break
        clocks.append(found[0])
        rest = cells[column][found.end() :].strip()
        cells = [rest] * bool(rest) + cells[column + 1 :]
    return clocks, cells


def _is_indented(row: Sequence[str], first: int) -> bool:
    """Whether one blank cell comes before the coordinates. A hidden marker leaves three."""
    return len(list(itertools.takewhile(lambda cell: not cell, row[first:]))) % 3 == 1 and any(
        row[first:]
    )


def _names(cells: Sequence[str], counts: set[int]) -> list[str]:
    """Each marker's name, or "" for one that has none."""
    columns = [column for column, cell in enumerate(cells) if cell]
    listed = split_names([cells[column] for column in columns], counts)
    on_grid = len({column % 3 for column in columns}) == 1
    if len(listed) != len(columns) or not on_grid or len(listed) == max(counts):
        return listed
    names = {column // 3: cells[column] for column in columns}
    return [names.get(point, "") for point in range(max(names) + 1)]
