"""Occlusion: short gaps are bridged, and long ones are marked as untracked."""

import itertools

import numpy as np
from numba import njit

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.timing import MAX_GAP
from primitive_perception.tracking.naming.body_map import ARM, LEG, typical_length
from primitive_perception.tracking.naming.names import parse_name

_FEW_POINTS = 8
_FAR = 1e9
_STRETCH = 3.0
_FRAMES_AT_ONCE = 2**14


def blank_unseen(names: tuple[str, ...], positions: Array) -> None:
    """Set to NaN what stands for a hidden point: 0, 0, 0, or any other number three times.

    One point that is always zero may be the origin: the pelvis, or the shoulder of a lone arm.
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
    """Set to NaN both ends of a bone while it is far longer than it usually is in the `sample`."""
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


def mark_pauses(times: Array, values: Array) -> tuple[Array, Array]:
    """Put an untracked frame in each long pause, so that nothing interpolates across it."""
    after = np.flatnonzero(np.diff(times) > MAX_GAP) + 1
    tracked = [
        np.isfinite(values[after - k]).any(axis=tuple(range(1, values.ndim))) for k in (0, 1)
    ]
    after = after[tracked[0] & tracked[1]]
    if not len(after):
        return times, values
    middles = (times[after - 1] + times[after]) / 2
    return np.insert(times, after, middles), np.insert(values, after, np.nan, axis=0)


@njit(cache=True)
def bridge_gaps(times: Array, values: Array) -> int:
    """Fill short gaps in (frames, series, coordinates) along straight lines. Returns how many."""
    last = np.full(values.shape[1], -1)
    bridged = 0
    for frame in range(len(times)):
        for series in range(values.shape[1]):
            if np.isnan(values[frame, series, 0]):
                continue
            before, last[series] = last[series], frame
            if 0 <= before < frame - 1 and times[frame] - times[before] <= MAX_GAP:
                bridged += 1
                for between in range(before + 1, frame):
                    share = (times[between] - times[before]) / (times[frame] - times[before])
                    for axis in range(values.shape[2]):
                        start, end = values[before, series, axis], values[frame, series, axis]
                        values[between, series, axis] = start + share * (end - start)
    return bridged
