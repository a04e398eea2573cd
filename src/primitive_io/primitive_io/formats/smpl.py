"""SMPL, SMPL-H and SMPL-X poses, as in AMASS, put on the standard body.

A pose is each joint's rotation relative to its parent. At rest the body stands in a T with y up,
x to its left, z ahead and the palms down. The model files, which may not be redistributed, add the
body's shape. That bends its limbs at rest by up to 10°, which is left out here.
"""

from __future__ import annotations

import math
from collections.abc import Collection

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_io.capture import Capture
from primitive_io.formats.arrays import Arrays
from primitive_perception.tracking.limits import check_size
from primitive_perception.tracking.naming.names import compact

_JOINTS = 22  # of the body. Those of the hands and face follow, and are passed over.
_WHOLE = {"poses", "pose", "smplposes", "fullpose", "fullposes", "poseaa", "thetas", ""}
_BODY = {"bodypose", "posebody"}
_ROOT = {"globalorient", "rootorient", "rootpose"}
_PLACE = {"trans", "transl", "translation", "smpltrans", "roottrans"}
_WHOLE_COUNTS, _BODY_COUNTS = (22, 24, 52, 55), (21, 23)
_FRAMES_AT_ONCE = 2**13
_RARE = 0.02  # share of frames in which a knee may bend the wrong way


def _skeleton() -> list[tuple[str, str, int, tuple[float, float, float]]]:
    """Each point's name, its parent, its number in a pose (-1: none), and its offset in metres."""
    points = [
        ("pelvis", "", 0, (0.0, 0.0, 0.0)),
        ("spine1", "pelvis", 3, (0.0, 0.12, 0.0)),
        ("spine2", "spine1", 6, (0.0, 0.13, 0.0)),
        ("spine3", "spine2", 9, (0.0, 0.06, 0.0)),
        ("neck", "spine3", 12, (0.0, 0.21, 0.0)),
        ("skull_base", "neck", 15, (0.0, 0.09, 0.0)),
        ("head", "skull_base", -1, (0.0, 0.08, 0.0)),
    ]
    for right, (side, out) in enumerate(zip(human.SIDES, (1.0, -1.0), strict=True)):
        for name, parent, number, (x, y, z) in (
            ("ear", "head", -1, (human.HEAD_WIDTH / 2, 0.0, 0.0)),
            ("hip", "pelvis", 1, (human.HIP_WIDTH / 2, -0.08, 0.0)),
            ("knee", "_hip", 4, (0.0, -human.THIGH, 0.0)),
            ("ankle", "_knee", 7, (0.0, -human.SHIN, 0.0)),
            ("toe", "_ankle", 10, (0.0, -0.06, 0.13)),
            ("collar", "spine3", 13, (0.07, 0.12, 0.0)),
            ("shoulder", "_collar", 16, (0.12, 0.04, 0.0)),
            ("elbow", "_shoulder", 18, (human.UPPER_ARM, 0.0, 0.0)),
            ("wrist", "_elbow", 20, (human.FOREARM, 0.0, 0.0)),
            ("hand", "_wrist", -1, (human.HAND, 0.0, 0.0)),
            ("thumb", "_wrist", -1, (0.05, 0.0, 0.05)),
        ):
            above = side + parent if parent.startswith("_") else parent
            points.append((f"{side}_{name}", above, number + right * (number > 0), (out * x, y, z)))
    return points


_NAMES, _ABOVE, _NUMBERS, _OFFSETS = zip(*_skeleton(), strict=True)
_PARENTS = tuple(_NAMES.index(name) if name else -1 for name in _ABOVE)


def is_pose_key(key: str) -> bool:
    """Whether an array named `key` may hold rotations."""
    return compact(key) in _WHOLE | _BODY or "pose" in key.lower()


def has_poses(arrays: Arrays) -> bool:
    """Whether one of the `arrays` has the name and the shape of a sequence of SMPL poses."""
    return _find(arrays, _WHOLE, _WHOLE_COUNTS) is not None or bool(
        _find(arrays, _BODY, _BODY_COUNTS)
    )


def has_parameters(arrays: Arrays) -> bool:
    """Whether the `arrays` hold a shape or a translation, which go only with SMPL's poses."""
    return any(compact(key) in {"betas", *_PLACE} for key in arrays.headers)


def read_smpl(arrays: Arrays) -> Capture:
    """The positions in metres that the poses give the standard body, in the file's axes.

    Args:
        arrays: For which `has_poses` holds. Rotations are rotation vectors or matrices.
    """
    capture = Capture("SMPL poses", _NAMES, np.empty(0), unit=1.0, parents=_PARENTS, usual_up="y")
    capture.notes["body"] = "the standard one; the file's shape is passed over"
    if (key := _find(arrays, _WHOLE, _WHOLE_COUNTS)) is not None:
        poses = _rotation_vectors(arrays, key, _JOINTS)
    else:
        key = _find(arrays, _BODY, _BODY_COUNTS) or ""
        poses = np.pad(_rotation_vectors(arrays, key, _JOINTS - 1), ((0, 0), (1, 0), (0, 0)))
        if root_key := _find(arrays, _ROOT, [1]):
            poses[:, :1] = _one_for_each(_rotation_vectors(arrays, root_key, 1), poses, root_key)
        else:
            capture.warnings.append("it has no global_orient, so the pelvis is held upright")
    _check_human(poses, sure=bool(key) and len(arrays.headers) > 1)
    if not key:
        capture.warnings.append("its numbers make no body as positions, so are read as SMPL poses")
    capture.values = np.empty((len(poses), len(_NAMES), 3), np.float32)
    for start in range(0, len(poses), _FRAMES_AT_ONCE):
        frames = slice(start, start + _FRAMES_AT_ONCE)
        capture.values[frames] = _positions(poses[frames])
    if any("mocap" in key for key in arrays.headers):
        # AMASS has z up, but other programs write its layout with the model's own y up.
        _, y, z = (capture.values[:, _NAMES.index("neck")] > 0.4).T
        capture.format, capture.usual_up = "AMASS poses", "y" if y.any() and not z.any() else "z"
    if (place := _find(arrays, _PLACE, [1])) and arrays.headers[place].shape[-2:] != (3, 3):
        capture.values += _one_for_each(arrays.load(place).reshape(-1, 1, 3), poses, place)
    return capture


def _layout(shape: tuple[int, ...]) -> tuple[int, int, int]:
    """The count of frames, of joints, and of numbers in a rotation."""
    shape = shape[1:] if len(shape) > 2 and shape[0] == 1 and shape[1] > 55 else shape
    size = 9 if len(shape) > 2 and shape[-2:] == (3, 3) else 3
    joints, spare = divmod(math.prod(shape[1:]), size)
    return (shape[0] if shape else 0), (0 if spare else joints), size


def _find(arrays: Arrays, names: Collection[str], counts: Collection[int]) -> str | None:
    for key, header in arrays.headers.items():
        frames, joints, _ = _layout(header.shape)
        if compact(key) in names and header.is_numeric and frames and joints in counts:
            check_size(frames, len(_NAMES))
            return key
    return None


def _rotation_vectors(arrays: Arrays, key: str, count: int) -> Array:
    """(frames, count, 3) radians."""
    from scipy.spatial.transform import Rotation

    frames, joints, size = _layout(arrays.headers[key].shape)
    values = arrays.load(key).reshape(frames, joints, size)[:, :count].astype(float)
    if size == 3:
        return values
    matrices = values.reshape(-1, 3, 3)
    sound = (np.abs(np.linalg.det(matrices) - 1) < 0.1) & (np.abs(matrices) < 1.1).all(axis=(1, 2))
    vectors = np.full((len(matrices), 3), np.nan)
    if sound.any():
        vectors[sound] = Rotation.from_matrix(matrices[sound]).as_rotvec()
    return vectors.reshape(frames, count, 3)


def _one_for_each(values: Array, poses: Array, key: str) -> Array:
    if len(values) not in (1, len(poses)):
        raise InputError(f"it has {len(poses)} poses, but {len(values)} rows of {key!r}")
    return values


def _check_human(poses: Array, sure: bool) -> None:
    """Any numbers make a body, so look for what only a person's rotations are like."""
    if np.mean(np.abs(poses[:, 1:]) > 2 * np.pi) > _RARE / _JOINTS:
        raise InputError("its poses are too large to be SMPL's rotation vectors, in radians")
    knees = poses[:, 4:6]  # which bend about +x
    askew = (knees[..., 0] < -0.4) | (np.abs(knees[..., 1:]) > 0.9).any(axis=-1)
    if not sure and askew.mean() > _RARE:
        raise InputError(
            "its numbers are neither the positions of a known tracker's joints nor SMPL poses; "
            "save positions with their names, as numpy.savez(points=..., names=..., times=...)"
        )


def _positions(poses: Array) -> Array:
    from scipy.spatial.transform import Rotation

    seen = np.abs(poses).max(axis=(1, 2)) < 1e6
    vectors = np.where(seen[:, None, None], poses, 0.0).reshape(-1, 3)
    local = Rotation.from_rotvec(vectors).as_matrix().reshape(-1, _JOINTS, 3, 3)
    positions = np.zeros((len(poses), len(_NAMES), 3))
    rotations = {0: local[:, 0]}
    for point, parent in enumerate(_PARENTS[1:], 1):
        positions[:, point] = positions[:, parent] + rotations[parent] @ _OFFSETS[point]
        number = _NUMBERS[point]
        rotations[point] = rotations[parent] @ local[:, number] if number > 0 else rotations[parent]
    positions[~seen] = np.nan
    return positions
