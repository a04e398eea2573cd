"""Tables of points: TRC, Vicon's and Motive's CSV, and plain CSV with a row a frame or a point."""

from __future__ import annotations

import re

import numpy as np

from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.occlusion import LEAST_CONFIDENCE
from primitive_io.tables.alignment import header_shift, usual_width
from primitive_io.tables.cells import is_value
from primitive_io.tables.columns import PointColumns
from primitive_io.tables.long_table import gather_rows
from primitive_io.tables.preamble import read_preamble
from primitive_io.tables.table import SAMPLE_ROWS, Table
from primitive_io.tables.table_frames import add_times, scan_frames
from primitive_perception.tracking.limits import check_size

_SECTION = re.compile(rb'(?i)(?:trajectories|objects)"?[,;\t ]{0,20000}[\r\n]')
_NEXT_SECTION = re.compile(rb'[\r\n]"?[A-Za-z][A-Za-z ]{3,30}"?[,;\t ]{0,20000}[\r\n]')
_OTHER_SECTIONS = re.compile(
    rb'(?i)"?(?:devices|joints|segments|model outputs)"?[,;\t ]{0,20000}'
    rb'[\r\n]{1,2}"?\d+"?[,;\t\r\n]'
)


def open_table(text: bytes) -> tuple[Table, bool]:
    """Open the whole file as a table, or only Vicon's section of trajectories if it has one.

    Args:
        text: The file, as UTF-8.

    Returns:
        The table, and whether it is such a section.
    """
    has_sections = re.search(
        rb"(?i)trajectories|objects|devices|joints|segments|model outputs", text[:4096]
    )
    for title in _SECTION.finditer(text) if has_sections else ():
        if text[max(title.start() - 1, 0) : title.start()] in (b"", b"\n", b"\r", b'"'):
            following = _NEXT_SECTION.search(text, title.end())
            return Table(text, title.end(), following.start() + 1 if following else None), True
    if _OTHER_SECTIONS.match(text):
        raise InputError("this Vicon file has no markers; export it again with its trajectories")
    return Table(text), False


def read_point_table(table: Table, columns: PointColumns, vicon: bool) -> Capture:
    """The positions in a table, in its own unit and axes.

    Args:
        table: As from `open_table`.
        columns: Where its header puts each point.
        vicon: Whether it is a section of a Vicon file.
    """
    check_size(0, len(columns.names))
    capture = Capture("CSV of points", tuple(columns.names), np.empty(0), unit=columns.unit)
    stated = read_preamble(capture, table.head[: columns.header], vicon)
    first = table.first_row_after(columns.header)
    width = _line_up(table, first, columns, capture.warnings)
    rows = scan_frames(table, first, width, columns.axes, capture)
    add_times(capture, table, rows, columns.header, {c for axes in columns.axes for c in axes})

    kept = _bones_before_markers(columns)
    capture.names = tuple(columns.names[point] for point in kept)
    for point, column in columns.confidences.items():
        if (rows.values[:, column] > 0).any():
            unseen = np.flatnonzero(rows.values[:, column] < LEAST_CONFIDENCE)
            rows.values[unseen, columns.axes[point][0]] = np.nan
    packed = rows.keep_only([column for point in kept for column in columns.axes[point]])
    capture.values = packed.reshape(len(packed), len(kept), 3)
    gather_rows(capture, table, rows, table.head[columns.header])
    check_size(*capture.values.shape[:2])
    capture.check_count(stated)
    return capture


def _line_up(table: Table, first: int, columns: PointColumns, warnings: list[str]) -> int:
    """Move the header to where the numbers are, and return how many cells a row should have."""
    rows = [row for row in table.head[first:][:SAMPLE_ROWS] if any(map(is_value, row[:9]))]
    rows = rows or [table.head[first]]
    shift = 0 if columns.fixed else header_shift(table.head[columns.header], rows, columns.axes)
    if shift:
        warnings.append(
            f"its header starts {abs(shift)} column(s) {'early' if shift > 0 else 'late'}, and is "
            "moved to fit the numbers"
        )
        start = min(map(min, columns.axes))
        for line in table.head[max(columns.header - 1, 0) : first]:
            line[:0] = [""] * shift
            blanks = [n for n, cell in enumerate(line[:start]) if not cell]
            for blank in blanks[::-1][: max(-shift, 0)]:
                del line[blank]
        columns.axes = [(x + shift, y + shift, z + shift) for x, y, z in columns.axes]
        columns.confidences = {point: c + shift for point, c in columns.confidences.items()}
    width = max(max(map(max, columns.axes)) + 1, table.width(columns.header))
    usual = usual_width(rows)
    split_numbers = table.delimiter == "," and not any("." in cell for row in rows for cell in row)
    if usual <= width or (split_numbers and usual > 1.5 * width):
        return width
    if any(any(row[width:]) for row in rows) and not columns.fixed:
        warnings.append(
            f"the columns after the first {width} have no headings, and are passed over"
        )
    elif (usual - width) % 3 == 0:
        return width  # unnamed markers, of which each row may have another number
    return usual


def _bones_before_markers(columns: PointColumns) -> list[int]:
    """Motive gives a skeleton's markers the names of bones. Where there are bones, take those."""
    kinds = columns.kinds
    if kinds.count("bone") > 2:  # a prop may have one too
        return [point for point, kind in enumerate(kinds) if not kind.endswith("marker")]
    measured = [point for point, kind in enumerate(kinds) if not kind.endswith(" marker")]
    return measured if "marker" in kinds else list(range(len(columns.names)))
