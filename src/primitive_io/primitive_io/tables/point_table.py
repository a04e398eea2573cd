"""Tables of points: TRC, Vicon's and Motive's CSV, and plain CSV with a row a frame or a point."""

from __future__ import annotations

import re

import numpy as np

from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.tables.columns import PointColumns
from primitive_io.tables.long_table import gather_rows
from primitive_io.tables.preamble import read_preamble
from primitive_io.tables.table import Table
from primitive_io.tables.table_frames import add_times, scan_frames
from primitive_perception.tracking.limits import check_size

_SECTION = re.compile(rb'(?i)(?:trajectories|objects)"?[,;\t ]{0,20000}[\r\n]')
_NEXT_SECTION = re.compile(rb'[\r\n]"?[A-Za-z][A-Za-z ]{3,30}"?[,;\t ]{0,20000}[\r\n]')
_OTHER_SECTIONS = re.compile(
    rb'(?i)"?(?:devices|joints|segments|model outputs)"?[,;\t ]{0,20000}'
    rb'[\r\n]{1,2}"?\d+"?[,;\t\r\n]'
)
_LEAST_CONFIDENCE = 0.1


def open_table(text: bytes) -> tuple[Table, bool]:
    """The whole text, or Vicon's section of trajectories if it has one; and whether it has."""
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
    check_size(0, len(columns.names))
    capture = Capture("CSV of points", tuple(columns.names), np.empty(0), unit=columns.unit)
    stated = read_preamble(capture, table.head[: columns.header], vicon)
    rows = scan_frames(table, columns.header, columns.axes, capture.warnings)
    add_times(capture, table, rows, columns.header, {c for axes in columns.axes for c in axes})

    kept = _bones_before_markers(columns)
    capture.names = tuple(columns.names[point] for point in kept)
    for point, column in columns.confidences.items():
        if (rows.values[:, column] > 0).any():
            doubted = np.flatnonzero(rows.values[:, column] < _LEAST_CONFIDENCE)
            rows.values[doubted, columns.axes[point][0]] = np.nan
    packed = rows.keep_only([column for point in kept for column in columns.axes[point]])
    capture.values = packed.reshape(len(packed), len(kept), 3)
    gather_rows(capture, table, rows, table.head[columns.header])
    check_size(*capture.values.shape[:2])
    capture.check_count(stated)
    return capture


def _bones_before_markers(columns: PointColumns) -> list[int]:
    """Motive gives a skeleton's markers the names of bones. Where there are bones, take those."""
    kinds = columns.kinds
    if kinds.count("bone") > 2:  # a prop may have one too
        return [point for point, kind in enumerate(kinds) if not kind.endswith("marker")]
    measured = [point for point, kind in enumerate(kinds) if not kind.endswith(" marker")]
    return measured if "marker" in kinds else list(range(len(columns.names)))
