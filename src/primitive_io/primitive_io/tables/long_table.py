"""Tables in which a row is one person or one point, and a frame takes several rows."""

import itertools
import re
import unicodedata
from collections.abc import Collection, Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from primitive_io.capture import Capture
from primitive_io.tables.numbers import Rows
from primitive_io.tables.table import Table
from primitive_perception.tracking.limits import check_size
from primitive_perception.tracking.naming.names import compact, parse_name

_PERSON = {
    a + b
    for a in ("body", "person", "skeleton", "user", "tracking", "subject", "track")
    for b in ("", "id", "index", "idx")
}
_POINT = {
    a + b
    for a in (
        "joint",
        "landmark",
        "marker",
        "keypoint",
        "point",
        "bone",
        "bodypart",
        "part",
        "node",
        "segment",
        "kp",
        "lm",
    )
    for b in ("", "name", "id", "index", "idx", "type", "no", "num", "number")
} | {"name", "id", "label"}
_MOST_TRIPLES = 2  # in a row about one point: its position, and its place in a picture


def gather_rows(capture: Capture, table: Table, rows: Rows, header: list[str]) -> None:
    """Put each frame's rows side by side. A table with a row for each frame is left as it is.

    Args:
        capture: Holds a frame for each row, and is changed in place.
        table: Where the cells of text are read.
        rows: The table's numbers.
        header: The header's last line.
    """

    def keys(headings: Collection[str]) -> list[str]:
        """The cells of such a column: one that varies, and of those one of words."""
        found = [column for column, cell in enumerate(header) if compact(cell) in headings]
        found.sort(key=lambda column: rows.first_text[column] < 0)
        columns = (_one_spelling(list(table.texts(rows, column))) for column in found)
        return next((cells for cells in columns if len(set(cells)) > 1), [""] * len(rows.values))

    people = keys(_PERSON)
    # A heading such as Landmark_X or position.x names no point, so a column must.
    unnamed = len(capture.names) <= _MOST_TRIPLES and not any(map(parse_name, capture.names))
    points = keys(_POINT if unnamed else ())
    if any(points) and len(set(points)) < len(points):
        capture.names, capture.values = ("",), capture.values[:, :1]
    elif len(capture.names) > 1:
        points = keys(())
    clocks = [clock for clock in (capture.frame_numbers, capture.stamps) if clock is not None]
    if not (any(points) or (clocks and any(people))):
        return
    clocks = clocks or [np.arange(len(points), dtype=float)]
    groupings = [np.unique(clock, return_index=True, return_inverse=True)[1:] for clock in clocks]
    firsts, frames = min(groupings, key=lambda found: (len(found[0]) < 2, len(found[0])))
    if any(points):  # some programs stamp each point as they write it
        rounds = _rounds(list(zip(people, points, strict=True)))
        if rounds[-1] < 0.9 * (len(firsts) - 1):
            firsts, frames = np.unique(rounds, return_index=True)[1], rounds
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


def _one_spelling(cells: list[str]) -> list[str]:
    """Each name as it is first written, whatever its letter case. 13.0 is 13."""
    first: dict[str, str] = {}
    spelling = {}
    for cell in dict.fromkeys(cells):
        name = re.sub(r"^(\d+)\.0+$", r"\1", unicodedata.normalize("NFKC", cell))
        spelling[cell] = first.setdefault(name.casefold().strip(" ."), name)
    return [spelling[cell] for cell in cells]


def _rounds(keys: Sequence[Hashable]) -> NDArray[np.intp]:
    """The frame of each row, if a frame lasts until a key comes round again."""
    seen: set[Hashable] = set()
    starts = np.zeros(len(keys), bool)
    for row, key in enumerate(keys):
        if key in seen:
            starts[row], seen = True, set()
        seen.add(key)
    return np.cumsum(starts)
