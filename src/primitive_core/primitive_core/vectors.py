"""Single vectors and frames as tuples of floats, which Numba compiles without allocating.

A frame is its three axes. NaN passes through everything, and marks what is unknown.
"""

import math

Vector = tuple[float, float, float]
Frame = tuple[Vector, Vector, Vector]

UNKNOWN = (math.nan, math.nan, math.nan)


def dot(a: Vector, b: Vector) -> float:
    """The scalar product of `a` and `b`."""
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


def cross(a: Vector, b: Vector) -> Vector:
    """The vector product of `a` and `b`."""
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def midpoint(a: Vector, b: Vector) -> Vector:
    """The point half-way from `a` to `b`."""
    return (a[0] + b[0]) / 2, (a[1] + b[1]) / 2, (a[2] + b[2]) / 2


def scaled(a: Vector, factor: float) -> Vector:
    """`a` times `factor`."""
    return a[0] * factor, a[1] * factor, a[2] * factor


def offset(start: Vector, end: Vector) -> Vector:
    """The vector from the point `start` to the point `end`."""
    return end[0] - start[0], end[1] - start[1], end[2] - start[2]


def direction(start: Vector, end: Vector) -> Vector:
    """The unit vector from the point `start` to the point `end`; unknown if they coincide."""
    along = offset(start, end)
    length = math.sqrt(dot(along, along))
    return scaled(along, 1 / length) if length > 1e-9 else UNKNOWN


def angle_between(a: Vector, b: Vector) -> float:
    """Radians between the unit vectors `a` and `b`, accurate near 0 and π alike."""
    apart, along = midpoint(a, scaled(b, -1.0)), midpoint(a, b)
    return 2 * math.atan2(math.sqrt(dot(apart, apart)), math.sqrt(dot(along, along)))


def either(first: Vector, second: Vector) -> Vector:
    """`first`, or `second` where that is unknown."""
    return second if math.isnan(first[0]) else first


def seen_from(frame: Frame, vector: Vector) -> Vector:
    """`vector` in the coordinates of `frame`, both being given in one parent frame."""
    return dot(frame[0], vector), dot(frame[1], vector), dot(frame[2], vector)


def compose(outer: Frame, inner: Frame) -> Frame:
    """The frame `inner`, which is given in `outer`, in the frame that `outer` is given in."""
    x, y, z = outer
    back = (x[0], y[0], z[0]), (x[1], y[1], z[1]), (x[2], y[2], z[2])
    return seen_from(back, inner[0]), seen_from(back, inner[1]), seen_from(back, inner[2])
