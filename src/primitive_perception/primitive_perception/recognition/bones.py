"""`human.limb_directions`, compiled, because the recogniser needs it at every tick."""

import math

import numpy as np
from numba import njit

from primitive_core import human
from primitive_core.arrays import Array

_NEEDS = np.isnan(human.limb_directions(np.diag(np.full(len(human.JOINTS), np.nan)))[..., 0])
_TURNS = human.TURNS.reshape(len(human.JOINTS), -1)
_PARENTS = np.array(human.PARENTS)


def bone_directions(angles: Array, waist: float) -> Array:
    """(..., JOINTS) → (..., LIMBS, 3), with the head and arms turned by this share of the waist."""
    poses = angles.reshape(-1, len(human.JOINTS))
    lost = np.isnan(poses)
    turns = (np.where(lost, 0.0, poses) @ _TURNS).reshape(len(poses), -1, 3) + human.TURN_OFFSETS
    directions = _chain(turns, float(waist), human.CENTRES, _PARENTS, human.BONE_SIGNS)
    if lost.any():
        directions[lost @ _NEEDS] = np.nan
    return directions.reshape(*angles.shape[:-1], len(human.LIMBS), 3)


@njit(cache=True, nogil=True)
def _chain(turns: Array, waist: float, centres: Array, parents: Array, signs: Array) -> Array:
    directions, frames = np.empty(turns.shape), np.empty((len(parents), 3, 3))
    turned, local = np.empty((3, 3)), np.empty((3, 3))
    for pose in range(len(turns)):
        for limb, parent in enumerate(parents):
            _swing_twist(turns[pose, limb], 1.0, turned)
            _multiply(centres[limb], turned, local if parent >= 0 else frames[limb])
            if parent >= 0:
                _multiply(frames[parent], local, frames[limb])
            for axis in range(3):
                directions[pose, limb, axis] = signs[limb] * frames[limb, axis, 2]
            if limb == 0:  # the torso
                _swing_twist(turns[pose, 0], waist, frames[0])
    return directions


@njit(cache=True, nogil=True)
def _swing_twist(turn: Array, share: float, out: Array) -> None:
    swing, twist = share / 2 * math.hypot(turn[0], turn[1]) + 1e-300, share / 2 * turn[2]
    scale, cos, sin = share / 2 * math.sin(swing) / swing, math.cos(twist), math.sin(twist)
    x, y = scale * (turn[0] * cos + turn[1] * sin), scale * (turn[1] * cos - turn[0] * sin)
    w, z = math.cos(swing) * cos, math.cos(swing) * sin
    out[0, 0], out[0, 1], out[0, 2] = 0.5 - y * y - z * z, x * y - w * z, x * z + w * y
    out[1, 0], out[1, 1], out[1, 2] = x * y + w * z, 0.5 - x * x - z * z, y * z - w * x
    out[2, 0], out[2, 1], out[2, 2] = x * z - w * y, y * z + w * x, 0.5 - x * x - y * y
    out *= 2


@njit(cache=True, nogil=True)
def _multiply(a: Array, b: Array, out: Array) -> None:
    for i in range(3):
        for j in range(3):
            out[i, j] = a[i, 0] * b[0, j] + a[i, 1] * b[1, j] + a[i, 2] * b[2, j]
