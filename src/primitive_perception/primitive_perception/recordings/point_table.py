"""Tables of points: TRC, Vicon's and Motive's CSV, and plain CSV with a row a frame or a point."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection

import numpy as np

from primitive_core.errors import InputError
from primitive_perception.body.names import compact
from primitive_perception.limits import check_size
from primitive_perception.read_options import LENGTH_UNITS, unit_named
from primitive_perception.recordings.capture import Capture
from primitive_perception.recordings.columns import PointColumns
from primitive_perception.recordings.table_frames import add_times, scan_frames
from primitive_perception.tables.cells import to_number
from primitive_perception.tables.numbers import Rows
from primitive_perception.tables.table import Table

_SECTION = re.compile(rb'(?i)trajectories"?[,;\t ]{0,20000}[\r\n]')
_NEXT_SECTION = re.compile(rb'[\r\n]"?[A-Za-z][A-Za-z ]{3,30}"?[,;\t ]{0,20000}[\r\n]')
_STATED_RATE = re.compile(
    r"(?i)(?:\b(?:rate|frequency|fps)\b[\s:=]{1,9}(\d[\d.]{0,9})|(\d[\d.]{0,9})\s?(?:hz|fps)\b)"
)
_PERSON = {
    a + b
    for a in ("body", "person", "skeleton", "user", "tracking", "subject", "track")
    for b in ("", "id", "index", "idx")
}
_POINT = {
    a + b
    for a in ("joint", "landmark", "marker", "keypoint", "point", "bone", "bodypart")
    for b in ("", "name", "id", "index", "type")
} | {"name", "id"}
_LEAST_CONFIDENCE = 0.1


def open_table(text: bytes) -> tuple[Table, bool]:
    """The whole text, or Vicon's section of trajectories if it has one; and whether it has."""
    has_sections = re.search(
        rb"(?i)trajectories|devices|joints|segments|model outputs", text[:4096]
    )
    for title in _SECTION.finditer(text) if has_sections else ():
        if text[max(title.start() - 1, 0) : title.start()] in (b"", b"\n", b"\r", b'"'):
            following = _NEXT_SECTION.search(text, title.end())
            return Table(text, title.end(), following.start() + 1 if following else None), True
    return Table(text), False


def read_point_table(table: Table, columns: PointColumns, vicon: bool) -> Capture:
    check_size(0, len(columns.names))
    capture = Capture("CSV of points", tuple(columns.names), np.empty(0), unit=columns.unit)
    stated = _read_preamble(capture, table.head[: columns.header], vicon)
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
    _gather_rows(capture, table, rows, table.head[columns.header])
    check_size(*capture.values.shape[:2])
    capture.check_count(stated)
    return capture


def stated_rate(preamble: list[list[str]]) -> float | None:
    """A rate in the title, as in `Take 3, 60 Hz`."""
    rates = (_STATED_RATE.search(" ".join(row[:40])) for row in preamble)
    return next((to_number(rate[1] or rate[2]) for rate in rates if rate), None)


def _read_preamble(capture: Capture, preamble: list[list[str]], vicon: bool) -> float | None:
    """Take the format, rate and unit from what is above the header. Returns its count of frames."""
    facts: dict[str, str] = {}
    for row, below in zip(preamble, [*preamble[1:], []], strict=False):
        keys = [compact(cell) for cell in row[:40]]
        if "datarate" in keys:
            capture.format, capture.usual_up = "TRC", "y"
            facts = dict(zip(keys, below, strict=False))
        elif "formatversion" in keys:
            capture.format, capture.usual_up = "Motive CSV", "y"
            facts = dict(zip(keys[::2], row[1::2], strict=False))
    if facts.get("coordinatespace", "").lower() == "local":
        raise InputError("its bones are in local coordinates; export it again with global ones")
    capture.rate = to_number(facts.get("datarate", facts.get("exportframerate", "")))
    unit = unit_named(facts.get("units", facts.get("lengthunits", "")))
    capture.unit = capture.unit or LENGTH_UNITS.get(unit or "")
    if vicon:
        capture.format, capture.usual_up = "Vicon CSV", "z"
        capture.rate = to_number(preamble[0][0]) if preamble else None
    elif not facts:
        capture.rate = stated_rate(preamble)
    return to_number(facts.get("numframes", facts.get("totalexportedframes", "")))


def _bones_before_markers(columns: PointColumns) -> list[int]:
    """Motive gives a skeleton's markers the names of bones. Where there are bones, take those."""
    kinds = columns.kinds
    if "bone" in kinds:
        return [point for point, kind in enumerate(kinds) if not kind.endswith("marker")]
    measured = [point for point, kind in enumerate(kinds) if not kind.endswith(" marker")]
    return measured if "marker" in kinds else list(range(len(kinds)))


def _gather_rows(capture: Capture, table: Table, rows: Rows, header: list[str]) -> None:
    """Where each row is one person or one point of a frame, put a frame's rows side by side."""

    def keys(headings: Collection[str]) -> list[str]:
        found = [column for column, cell in enumerate(header) if compact(cell) in headings]
        named = sorted(found, key=lambda column: rows.first_text[column, 0] < 0)
        return list(table.texts(rows, named[0])) if found else [""] * len(rows.values)

    people = keys(_PERSON)
    points = keys(_POINT if capture.names == ("",) else ())
    clocks = [clock for clock in (capture.frame_numbers, capture.stamps) if clock is not None]
    if not clocks or (len(set(people)) < 2 and not any(points)):
        return
    groupings = [np.unique(clock, return_index=True, return_inverse=True) for clock in clocks]
    _, firsts, frames = min(groupings, key=lambda found: (len(found[0]) < 2, len(found[0])))
    in_time = [people[row] for row in np.argsort(frames, kind="stable").tolist()]
    if sum(1 for _ in itertools.groupby(in_time)) == len(set(people)) < len(firsts):
        if len(set(people)) > 1:
            capture.warnings.append("its bodies follow one another, and are read as one person")
        people = [""] * len(people)
    places: dict[tuple[str, str], int] = {}
    slots = [places.setdefault(key, len(places)) for key in zip(people, points, strict=True)]
    check_size(len(firsts), len(places) * len(capture.names))
    values = np.full((len(firsts), len(places), len(capture.names), 3), np.nan)
    values[frames, slots] = capture.values
    capture.values = values.reshape(len(firsts), -1, 3)
    capture.names = tuple(
        f"{person}:" * bool(person) + point + name
        for person, point in places
        for name in capture.names
    )
    if capture.stamps is not None:
        capture.stamps = capture.stamps[firsts]
    if capture.frame_numbers is not None:
        capture.frame_numbers = capture.frame_numbers[firsts]
