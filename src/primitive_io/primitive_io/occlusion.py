"""Finding the values in a file that stand for a point which was not seen."""

import itertools

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_perception.tracking.naming.body_map import ARM, LEG, typical_length
from primitive_perception.tracking.naming.names import parse_name

LEAST_CONFIDENCE = 0.1  # below which a tracker's point counts as not seen

_FEW_POINTS = 8  # in a file of one arm, whose origin may be any of them
_FAR = 1e9  # in any unit: a coordinate this large stands for a hidden point
_STRETCH = 3.0  # times its usual length, beyond which a bone's ends are mistracked
_FRAMES_AT_ONCE = 2**14


def blank_unseen(names: tuple[str, ...], positions: Array) -> None:
    """Set to NaN what stands for a hidden point: 0, 0, 0, or any other number three times.

    One point that is always zero may be the origin: the pelvis, or the shoulder of a lone arm.

    Args:
        names: What the file calls each point.
        positions: (frames, names, 3) in the file's unit. Changed in place.
    """
    moved = np.zeros(len(names), bool)
    for start in range(0, len(positions), _FRAMES_AT_ONCE):
        block = positions[start : start + _FRAMES_AT_ONCE]
        x, y, z = np.moveaxis(block, -1, 0)
        moved |= ((x != 0) | (y != 0) | (z != 0)).any(axis=0)
        block[((x == y) & (y == z)) | ~(np.abs(x) + np.abs(y) + np.abs(z) < _FAR)] = np.nan
    if (~moved).sum() == 1 and moved.any():
        name = parse_name(names[moved.argmin()])
        if len(names) <= _FEW_POINTS or (name and not name.side):
            positions[:, moved.argmin()] = 0.0


def blank_strays(positions: Array, sample: Array) -> int:
    """Set to NaN both ends of a bone while it is far longer than usual.

    Args:
        positions: (frames, `human.LANDMARKS`, 3) metres. Changed in place.
        sample: Some of the same frames, from which the usual lengths are taken.

    Returns:
        How many times a bone was too long.
    """
    count = 0
    for side, limb in itertools.product(human.SIDES, (ARM, LEG)):
        for bone in itertools.pairwise(limb):
            first, second = (human.LANDMARKS.index(f"{side}_{joint}") for joint in bone)
            longest = _STRETCH * typical_length(sample[:, first] - sample[:, second])
            vectors = positions[:, first] - positions[:, second]
            frames = np.flatnonzero(np.einsum("ij,ij->i", vectors, vectors) > longest**2)
            positions[frames, first] = positions[frames, second] = np.nan
            count += len(frames)
    return count
