"""OpenSim's coordinates, from .mot and .sto files, as the human model's angles.

gait2392, gait2354, Hamner's, Rajagopal's and OpenCap's LaiUhlrich models share their coordinates'
names and axes, so no .osim file is needed. Each limb's rotation is built from its coordinates, and
then taken apart as the human model's swing and twist. Elbows and knees are plain hinges here.
"""

from __future__ import annotations

import re
from collections.abc import Mapping

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.errors import InputError
from primitive_core.inverse_kinematics import angles_of
from primitive_core.rotations import swing_twist_towards
from primitive_io.capture import Capture
from primitive_io.tables.angle_table import to_radians
from primitive_io.tables.preamble import stated_rate
from primitive_io.tables.table import Table
from primitive_io.tables.table_frames import add_times, scan_frames
from primitive_perception.tracking.limits import check_size

# OpenSim's axes, in the human model's frame. The left side's are their mirror images.
_AHEAD, _UP, _RIGHT = np.array([(1.0, 0.0, 0.0), (0.0, 0.0, 1.0), (0.0, -1.0, 0.0)])
_MIRROR = np.array([-1.0, 1.0, -1.0])

#: The coordinates of each joint, with their axes, in the order in which they turn it.
_PELVIS = {"pelvis_tilt": _RIGHT, "pelvis_list": _AHEAD, "pelvis_rotation": _UP}
_BACK = {"lumbar_extension": _RIGHT, "lumbar_bending": _AHEAD, "lumbar_rotation": _UP}
_HIP = {"hip_flexion": _RIGHT, "hip_adduction": _AHEAD, "hip_rotation": _UP}
_SHOULDER = {
    "arm_flex": _RIGHT,
    "arm_add": _AHEAD,
    "arm_rot": _UP,
    "sh_plane_elev": _UP,
    "sh_elev": -_AHEAD,
    "sh_axial_rot": _UP,  # OpenCap's other shoulder
}
_WRIST = {"pro_sup": _UP, "wrist_flex": _RIGHT, "wrist_dev": _AHEAD}
_SIDED = (*_HIP, *_SHOULDER, *_WRIST, "knee_angle", "elbow_flex")
_COORDINATES = {*_PELVIS, *_BACK, *(f"{name}_{side}" for name in _SIDED for side in "lr")}
_TELLTALE = re.compile(r"pelvis_tilt|lumbar_|arm_flex|elbow_flex|hip_adduction")
_FRAMES_AT_ONCE = 2**14


def read_opensim(table: Table, units: str | None) -> Capture | None:
    """The human model's angles in radians; None if the table is not OpenSim's.

    Args:
        table: A .mot or .sto file, or a CSV with the same headings.
        units: "rad" or "deg", in place of what the file says.
    """
    named = [[_coordinate(cell) for cell in row] for row in table.head]
    header = max(range(len(named)), key=lambda line: sum(map(bool, named[line])), default=0)
    columns = {name: column for column, name in enumerate(named[header] if named else []) if name}
    is_storage = any(row[0].lower() == "endheader" for row in table.head)
    if any(cell in human.JOINTS for row in table.head for cell in row):
        return None
    if not columns and is_storage:
        raise InputError(
            "this OpenSim file has no joint angles of a known model, such as hip_flexion_r or "
            "arm_flex_r. Give the result of inverse kinematics, or the markers' .trc file"
        )
    if not any(map(_TELLTALE.match, columns)) and not is_storage:
        return None
    preamble = "\n".join("".join(row).replace(" ", "").lower() for row in table.head[:header])
    if preamble.startswith(("speeds", "accelerations")):
        raise InputError("it holds OpenSim's speeds or accelerations; give the coordinates")

    capture = Capture("OpenSim coordinates", human.JOINTS, np.empty(0))
    capture.rate = stated_rate(table.head[:header])
    first, used = table.first_row_after(header), list(columns.values())
    rows = scan_frames(table, first, len(table.head[header]), [[c] for c in used], capture)
    check_size(len(rows.values), len(human.JOINTS))
    add_times(capture, table, rows, header, used)
    capture.stamp_unit = 1.0 if is_storage else capture.stamp_unit
    stated = re.search(r"indegrees=(\w)|anglesarein(d)egrees|anglesarein(r)adians", preamble)
    unit = ("deg" if "".join(stated.groups("")) in "ydt" else "rad") if stated else None
    values = rows.keep_only(used)
    unit = unit or ("deg" if np.nanmax(np.abs(values), initial=0) > 2 * np.pi else None)
    values = to_radians(capture, values, [unit] * len(used), units)
    _make_flexion_positive(capture, values, list(columns))
    capture.values = np.empty((len(values), len(human.JOINTS)))
    for start in range(0, len(values), _FRAMES_AT_ONCE):
        frames = slice(start, start + _FRAMES_AT_ONCE)
        capture.values[frames] = _angles(dict(zip(columns, values[frames].T, strict=True)))
    return capture


def _coordinate(heading: str) -> str | None:
    """From `knee_angle_r`, or a state such as `/jointset/knee_r/knee_angle_r/value`."""
    name = heading.lower().removesuffix("/value").rpartition("/")[2]
    return name if name in _COORDINATES else None


def _make_flexion_positive(capture: Capture, values: Array, names: list[str]) -> None:
    """The models disagree on the sign of the knee. But a knee bends far only one way."""
    knees = [column for column, name in enumerate(names) if name.startswith("knee_angle")]
    if knees and np.nansum(values[:, knees] ** 3) < 0:
        values[:, knees] *= -1
        capture.notes["knees"] = "flexion is negative, as in gait2392 and Hamner's model"
    elif knees:
        capture.notes["knees"] = "flexion is positive, as in Rajagopal's and OpenCap's models"


def _angles(coordinates: Mapping[str, Array]) -> Array:
    """(frames, JOINTS). A coordinate that a joint lacks is locked at 0; a lacking joint is NaN."""
    frames = len(next(iter(coordinates.values())))
    turns = np.full((frames, len(human.LIMBS), 3), np.nan)

    def rotation(axes: Mapping[str, Array], suffix: str = "") -> Array:
        result = np.tile(np.eye(3), (frames, 1, 1))
        for name, axis in axes.items():
            if name + suffix in coordinates:
                mirrored = axis * _MIRROR if suffix == "_l" else axis
                result = result @ _about(mirrored, coordinates[name + suffix])
        return result

    def solve(limb: str, axes: Mapping[str, Array], suffix: str, rotations: Array) -> None:
        index = human.LIMBS.index(limb)
        if any(name + suffix in coordinates for name in axes):
            turn, offset = (
                _swing_twist(human.CENTRES[index].T @ rotations),
                human.TURN_OFFSETS[index],
            )
            turn[:, 2] = (turn[:, 2] - offset[2] + np.pi) % (2 * np.pi) - np.pi + offset[2]
            turns[:, index] = turn

    # The human model's pelvis frame is level, and faces the way that the hips do.
    pelvis = rotation(_PELVIS)
    pelvis = _about(_UP, np.arctan2(pelvis[:, 0, 1], pelvis[:, 1, 1])) @ pelvis
    solve("torso", _BACK, "", pelvis @ rotation(_BACK))
    for side, suffix, out in zip(human.SIDES, ("_l", "_r"), (1, -1), strict=True):
        solve(f"{side}_thigh", _HIP, suffix, pelvis @ rotation(_HIP, suffix))
        solve(f"{side}_upper_arm", _SHOULDER, suffix, rotation(_SHOULDER, suffix))
        palm_ahead = _about(_UP, np.array([out * np.pi / 2]))  # at OpenSim's zero; ours faces in
        solve(f"{side}_hand", _WRIST, suffix, rotation(_WRIST, suffix) @ palm_ahead)
    angles = angles_of(turns)
    for side, suffix in zip(human.SIDES, ("_l", "_r"), strict=True):
        for joint, name in (("elbow", "elbow_flex"), ("knee", "knee_angle")):
            angles[:, human.JOINTS.index(f"{side}_{joint}")] = coordinates.get(
                name + suffix, np.nan
            )
        if f"wrist_flex{suffix}" not in coordinates:  # the hand is welded to the forearm
            angles[:, [human.JOINTS.index(f"{side}_wrist_{n}") for n in ("pitch", "roll")]] = np.nan
    return angles


def _about(axis: Array, angles: Array) -> Array:
    """(frames, 3, 3) rotations about a unit vector, by Rodrigues' formula. NaN passes through."""
    cross, angles = np.cross(np.eye(3), axis), angles[:, None, None]
    return np.eye(3) + np.sin(angles) * cross + (1 - np.cos(angles)) * (cross @ cross)


@kernel
def _swing_twist(rotations: Array) -> Array:
    turns = np.empty((len(rotations), 3))
    for frame, r in enumerate(rotations):
        bone, front = (r[0, 2], r[1, 2], r[2, 2]), (r[0, 0], r[1, 0], r[2, 0])
        turns[frame, 0], turns[frame, 1], turns[frame, 2] = swing_twist_towards(bone, front)
    return turns
