"""Swing and twist: the rotation of a ball joint whose bone lies along z.

    R(x, y, twist) = exp([x, y, 0]) · Rz(twist)

`swing_twist_frame` holds the arithmetic, for kernels and for arrays alike. NaN passes through.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from primitive_core.arrays import Array
from primitive_core.vectors import Frame, Vector, dot


def swing_twist(turns: ArrayLike) -> Array:
    """The rotation matrices of any number of ball joints.

    Args:
        turns: (..., 3) radians: the swing's x and y, and the twist.

    Returns:
        (..., 3, 3) rotations from the bone's frame to its parent's.
    """
    transposed = np.ascontiguousarray(np.asarray(turns, dtype=float).T)
    return np.ascontiguousarray(np.array(swing_twist_frame(tuple(transposed))).T)


def swing_twist_frame(turn: Vector) -> Frame:
    """The bone's axes in its parent's frame, by way of the rotation's quaternion.

    Args:
        turn: Radians: the swing's x and y, and the twist. Each may be an array.
    """
    swing, twist = 0.5 * np.hypot(turn[0], turn[1]) + 1e-300, 0.5 * turn[2]
    scale, cos, sin = 0.5 * np.sin(swing) / swing, np.cos(twist), np.sin(twist)
    x, y = scale * (turn[0] * cos + turn[1] * sin), scale * (turn[1] * cos - turn[0] * sin)
    w, z = np.cos(swing) * cos, np.cos(swing) * sin
    x2, y2, z2 = x + x, y + y, z + z
    xx, yy, zz, xy, xz, yz = x * x2, y * y2, z * z2, x * y2, x * z2, y * z2
    wx, wy, wz = w * x2, w * y2, w * z2
    return (
        (1 - yy - zz, xy + wz, xz - wy),
        (xy - wz, 1 - xx - zz, yz + wx),
        (xz + wy, yz - wx, 1 - xx - yy),
    )


def swing_twist_towards(bone: Vector, front: Vector) -> Vector:
    """The inverse of `swing_twist_frame`: the swing's x and y, and the twist, in radians.

    Args:
        bone: The unit vector that z is to lie along, in the parent's frame.
        front: A vector that x is to point towards, in the same frame.
    """
    x, y, z = bone
    across = math.sqrt(x * x + y * y) + 1e-300
    scale = math.atan2(across, z) / across
    # Undo the swing on `front`, which is then read in the xy plane.
    shift = (dot(bone, front) + front[2]) / (abs(1 + z) + 1e-300)
    return -y * scale, x * scale, math.atan2(front[1] - shift * y, front[0] - shift * x)
