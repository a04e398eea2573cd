"""Swing and twist: the rotation of a ball joint whose bone lies along z.

It takes any batch shape, and passes NaN through.
"""

import numpy as np
from numpy.typing import ArrayLike

from primitive_core.arrays import Array


def _quaternion_table() -> Array:
    """(16, 9): a rotation matrix is linear in the products of its wxyz quaternion's parts."""
    table = np.zeros((4, 4, 3, 3))
    table[0, 0] = np.eye(3)
    for i in range(3):
        table[i + 1, i + 1] -= np.eye(3)
        table[0, i + 1] = 2 * np.cross(np.eye(3), np.eye(3)[i])
        for j in range(3):
            table[i + 1, j + 1, i, j] += 2
    return table.reshape(16, 9)


_QUATERNION_TO_MATRIX = _quaternion_table()


def swing_twist(turns: ArrayLike) -> Array:
    """(..., 3) as (x, y, twist) → (..., 3, 3): exp([x, y, 0]) · Rz(twist)."""
    half = 0.5 * np.asarray(turns, dtype=float)
    swing = np.hypot(half[..., 0], half[..., 1]) + 1e-300
    scale = np.sin(swing) / swing
    x, y, w = half[..., 0] * scale, half[..., 1] * scale, np.cos(swing)
    cos, sin = np.cos(half[..., 2]), np.sin(half[..., 2])
    quaternion = np.empty((*swing.shape, 4))
    quaternion[..., 0] = w * cos
    quaternion[..., 1] = x * cos + y * sin
    quaternion[..., 2] = y * cos - x * sin
    quaternion[..., 3] = w * sin
    products = quaternion[..., :, None] * quaternion[..., None, :]
    return (products.reshape(-1, 16) @ _QUATERNION_TO_MATRIX).reshape(*swing.shape, 3, 3)
