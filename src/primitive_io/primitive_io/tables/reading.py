"""Which kind of table a text or a workbook holds."""

from __future__ import annotations

from collections.abc import Sequence

from primitive_core.errors import InputError, naming
from primitive_core.text import words
from primitive_io.capture import Capture
from primitive_io.tables.angle_table import read_angle_table
from primitive_io.tables.cells import is_value
from primitive_io.tables.columns import find_points
from primitive_io.tables.headerless import read_headerless
from primitive_io.tables.headings import NOT_POSITIONS
from primitive_io.tables.opensim import read_opensim
from primitive_io.tables.point_table import open_table, read_point_table
from primitive_io.tables.preamble import stated_rate
from primitive_io.tables.table import Table
from primitive_io.tables.text import quoted
from primitive_io.tables.trc import find_trc_points
from primitive_io.tables.workbook import Workbook
from primitive_perception.tracking.naming.names import parse_name

_ARM = 3  # points


def read_table(text: bytes, units: str | None) -> Capture:
    """The positions or angles in a table.

    Args:
        text: The file, as UTF-8.
        units: What the user gave as the unit. Only "rad" and "deg" matter here.
    """
    table, vicon = open_table(text)
    if not table.head:
        raise InputError("the file is blank")
    columns = find_trc_points(table.head) or find_points(table.head)
    # OpenSim's pelvis_tx and ground_force_px look like points.
    if not (columns and _names_a_body(columns.names)) and (capture := read_opensim(table, units)):
        return capture
    if columns and columns.names:
        return read_point_table(table, columns, vicon)
    if capture := read_angle_table(table, units) or read_headerless(table):
        return capture
    if all(is_value(cell) or not cell for cell in table.head[0]):
        raise InputError(
            "the table has no header, and its numbers are not a Kinect's 20, 25 or 32 points; "
            "add a header that names the columns, such as 'time,Head_x,Head_y,Head_z,...'"
        )
    raise InputError(
        "not a recording: expected a format that docs/recordings.md lists, or a table whose header "
        "names positions (NAME_x, NAME_y, NAME_z) or joints (such as left_elbow), but it starts "
        + quoted(" ".join(table.head[0][:20]))
    )


def read_workbook(data: bytes, units: str | None) -> Capture:
    """The sheet of a workbook that holds a person; the first, if several do.

    Args:
        data: The contents of an .xlsx file.
        units: As for `read_table`.
    """
    book = Workbook(data)
    heads = {title: book.head(title) for title in book.titles}
    if not heads:
        raise InputError("the workbook has no visible sheet")
    ranks = {title: _rank(title, head, units) for title, head in heads.items()}
    title, *rivals = [title for title, rank in ranks.items() if rank == max(ranks.values())]
    with naming(f"sheet {quoted(title)}"):
        capture = read_table(book.text(title), units)
    capture.format = f"workbook ({capture.format.replace('CSV', 'table')})"
    capture.notes["sheet"] = quoted(title)
    if rivals:
        capture.warnings.append(
            f"{1 + len(rivals)} of its sheets hold movement, and only {quoted(title)} is read; "
            "save another as a file of its own to read that"
        )
    if capture.rate is None:  # MVN states it on a sheet of general information
        lines = (line for head in heads.values() for line in head.splitlines() if len(line) < 200)
        capture.rate = stated_rate([[line.decode(errors="replace")] for line in lines])
    return capture


def _names_a_body(names: Sequence[str]) -> bool:
    return sum(parse_name(name) is not None for name in names) >= _ARM


def _rank(title: str, head: bytes, units: str | None) -> tuple[bool, ...]:
    """How surely a sheet holds a person. MVN heads velocities as it does positions."""
    try:
        capture = read_table(head, units)
    except InputError:
        return False, False, False, sum(len(row) for row in Table(head).head) > 100
    is_points = capture.values.ndim == 3
    if is_points and NOT_POSITIONS.intersection(words(title)):
        return False, False, False, False
    named = _names_a_body(capture.names)
    return True, named or not is_points, is_points, "position" in title.lower()
