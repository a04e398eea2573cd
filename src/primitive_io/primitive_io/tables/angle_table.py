"""Tables of the human model's angles: `time`, then a column for each joint."""

import io

import numpy as np
from numpy.typing import NDArray

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.files import PathLike, write_atomically
from primitive_core.motion import Motion
from primitive_core.text import words
from primitive_io.capture import Capture
from primitive_io.robot_joints import refuse_robot
from primitive_io.tables.headings import split_unit
from primitive_io.tables.preamble import stated_rate
from primitive_io.tables.table import Table
from primitive_io.tables.table_frames import add_times, scan_frames
from primitive_io.tables.text import quoted
from primitive_io.tables.time_column import is_time
from primitive_perception.tracking.limits import check_size
from primitive_perception.tracking.read_options import ANGLE_UNITS, unit_named

_JOINTS = {frozenset(joint.split("_")): joint for joint in human.JOINTS}
_SHORT = {"l": "left", "r": "right"}
_OVERSTRETCHED = np.radians(-15)
_ROWS_AT_ONCE = 4096


def read_angle_table(table: Table, units: str | None) -> Capture | None:
    """The table's joints in radians; None if no line of it names any.

    Args:
        table: A row for each frame.
        units: "rad" or "deg"; anything else leaves the unit to the header or the values.
    """
    named = [[_joint(cell) for cell in row[:500]] for row in table.head]
    header = max(range(len(named)), key=lambda line: sum(map(bool, named[line])), default=0)
    joints = {column: joint for column, joint in enumerate(named[header] if named else []) if joint}
    refuse_robot(table.head[header][:500] if table.head else [], joints.values())
    if not joints:
        return None
    names, headings = tuple(joints.values()), table.head[header]
    for joint in [joint for joint in human.JOINTS if names.count(joint) > 1][:1]:
        raise InputError(f"two columns are {joint}")

    capture = Capture("CSV of angles", names, np.empty(0), rate=stated_rate(table.head[:header]))
    first, width = table.first_row_after(header), table.width(header)
    rows = scan_frames(table, first, width, [[column] for column in joints], capture)
    check_size(len(rows.values), len(names))
    add_times(capture, table, rows, header, joints)
    below = dict(enumerate(table.head[header + 1]))
    stated = [split_unit(headings[c])[1] or unit_named(below.get(c, "")) for c in joints]
    capture.values = to_radians(capture, rows.keep_only([*joints]), stated, units)
    for joint, angles in zip(names, capture.values.T, strict=True):
        if joint.endswith(("elbow", "knee")) and (angles < _OVERSTRETCHED).sum() > len(angles) / 2:
            capture.warnings.append(f"{joint} mostly bends backwards; here flexion is positive")
    unknown = [c for n, c in enumerate(headings) if c and n not in joints and not is_time(c)]
    if unknown:
        listed = ", ".join(map(quoted, unknown[:8])) + ", ..." * (len(unknown) > 8)
        capture.warnings.append(f"these columns are no joints of the human model: {listed}")
    return capture


def write_angle_table(path: PathLike, motion: Motion) -> None:
    """Write a CSV of seconds and radians, atomically. An untracked joint is `nan`.

    Args:
        path: The file to write.
        motion: Its joints become the columns.
    """
    text = io.BytesIO()
    text.write(",".join(("time", *motion.joints)).encode() + b"\n")
    row = ",".join(["%.6f"] * (1 + len(motion.joints))) + "\n"
    for start in range(0, len(motion), _ROWS_AT_ONCE):
        frames = slice(start, start + _ROWS_AT_ONCE)
        block = np.column_stack([motion.times[frames], motion.angles[frames]]).round(6) + 0.0
        text.write((row * len(block) % tuple(block.ravel().tolist())).encode())
    write_atomically(path, text.getvalue())


def _joint(heading: str) -> str | None:
    parts = {_SHORT.get(word, word) for word in words(split_unit(heading)[0])} - {"angle"}
    return _JOINTS.get(frozenset(parts)) or _JOINTS.get(frozenset(parts - {"flexion"}))


def to_radians(
    capture: Capture, angles: Array, stated: list[str | None], units: str | None
) -> Array:
    """Convert a table's angles in place, and return them.

    Args:
        capture: Gains a note about the unit.
        angles: (frames, columns) in radians or degrees.
        stated: The unit that the file gives each column, if any.
        units: "rad" or "deg" if the user says so. Otherwise the size of the values decides.
    """
    if units is not None and units not in ANGLE_UNITS:
        units = None  # the flag is for other files, which hold points
    large = (_count_beyond(angles, 2 * np.pi) > 0.2 * np.isfinite(angles).sum(axis=0)).any()
    chosen = [
        units or (unit if unit in ANGLE_UNITS else "deg" if large else "rad") for unit in stated
    ]
    source = "given" if units else "from the file" if any(stated) else "from the size of the values"
    capture.notes["units"] = f"{' and '.join(sorted(set(chosen)))} ({source})"
    angles *= [ANGLE_UNITS[unit] for unit in chosen]
    if _count_beyond(angles, 4 * np.pi).any():
        raise InputError(
            f"it has an angle of {np.nanmax(np.abs(angles)):.4g} rad, which no joint can reach; "
            "check its values, or give their unit with --units"
        )
    return angles


def _count_beyond(angles: Array, bound: float) -> NDArray[np.intp]:
    return ((angles > bound) | (angles < -bound)).sum(axis=0)
