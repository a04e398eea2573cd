"""Single vectors and frames as tuples of floats, which numba compiles without allocating.

A frame is its three axes. NaN passes through everything, and marks what is unknown.
"""

import math

Vector = tuple[float, float, float]
Frame = tuple[Vector, Vector, Vector]

UNKNOWN = (math.nan, math.nan, math.nan)


def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def midpoint(a: Vector, b: Vector) -> Vector:
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2


def scaled(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


def direction(start: Vector, end: Vector) -> Vector:
    """The unit vector from one point to another; unknown if they coincide."""
    offset = end[0] - start[0], end[1] - start[1], end[2] - start[2]
    length = math.sqrt(dot(offset, offset))
    return scaled(offset, 1 / length) if length > 1e-9 else UNKNOWN


def angle_between(a: Vector, b: Vector) -> float:
    """Of two unit vectors, accurate near 0 and π alike."""
    apart, along = midpoint(a, scaled(b, -1.0)), midpoint(a, b)
    return 2 * math.atan2(math.sqrt(dot(apart, apart)), math.sqrt(dot(along, along)))


def either(first: Vector, second: Vector) -> Vector:
    return second if math.isnan(first[0]) else first


def seen_from(frame: Frame, vector: Vector) -> Vector:
    return dot(frame[0], vector), dot(frame[1], vector), dot(frame[2], vector)


def compose(outer: Frame, inner: Frame) -> Frame:
    """The frame `inner`, which is given in `outer`, in the frame that `outer` is given in."""
    x, y, z = outer
    back = (x[0], y[0], z[0]), (x[1], y[1], z[1]), (x[2], y[2], z[2])
    return seen_from(back, inner[0]), seen_from(back, inner[1]), seen_from(back, inner[2])


def turned(turn: Vector) -> Frame:
    """The frame after a swing (x, y) and a twist, as `rotations.swing_twist` gives it."""
    swing = math.sqrt(turn[0] * turn[0] + turn[1] * turn[1]) + 1e-300
    x, y, sin, cos = turn[0] / swing, turn[1] / swing, math.sin(swing), math.cos(swing)
    swung = (
        (cos + x * x * (1 - cos), x * y * (1 - cos), -y * sin),
        (x * y * (1 - cos), cos + y * y * (1 - cos), x * sin),
        (y * sin, -x * sin, cos),
    )
    sin, cos = math.sin(turn[2]), math.cos(turn[2])
    return compose(swung, ((cos, sin, 0.0), (-sin, cos, 0.0), (0.0, 0.0, 1.0)))


def turn_towards(bone: Vector, front: Vector) -> Vector:
    """The swing and twist that take z along the unit vector `bone`, and x towards `front`."""
    x, y, z = bone
    across = math.sqrt(x * x + y * y) + 1e-300
    scale = math.atan2(across, z) / across
    # Undo the swing on `front`, which is then read in the xy plane.
    shift = (dot(bone, front) + front[2]) / (abs(1 + z) + 1e-300)
    return -y * scale, x * scale, math.atan2(front[1] - shift * y, front[0] - shift * x)
