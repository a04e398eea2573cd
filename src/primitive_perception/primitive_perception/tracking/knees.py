"""The knees of a person who crouches, where the tracker has shortened the legs.

In a squat a depth camera follows the hips and the ankles well, but puts each knee too near the line
between them. The leg shrinks by up to 40%, and its angles show only half of the hips' drop. So each
knee is moved outwards, in the plane of its bend, until the leg is as long as it was when straight.

That is done only while both knees are bent and the trunk is fairly upright. In a stoop the legs
shrink for another reason: the trunk hides the hips, which are then placed too low. Bones of
constant length, as a rigged skeleton has, are never changed.
"""

import math

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.inverse_kinematics import point_at
from primitive_core.vectors import angle_between, cross, direction, dot, offset
from primitive_perception.tracking.twist import ramp

# Chosen on the odd-numbered people of the Kinect data sets.
_BENT = math.radians(20), math.radians(50)  # of the straighter knee, over which the repair sets in
_STOOPED = math.radians(25), math.radians(45)  # of the trunk's lean, over which it fades out
_SHORTEST = 0.95  # share of its length that a leg may shrink to, as noise makes it
_MEMORY = 1.0  # seconds over which a straight leg's length is averaged
_LEGS = np.array(
    [
        [human.TRACKED.index(f"{side}_{part}") for part in ("hip", "knee", "ankle")]
        for side in human.SIDES
    ]
)


def repair_knees(positions: Array, lean: float, lengths: Array, elapsed: float) -> None:
    """Move the knees of one frame, if its legs are bent and too short.

    Args:
        positions: (TRACKED, 3) in any unit, NaN where not seen. Changed in place.
        lean: Radians between the trunk and the vertical.
        lengths: (2,) of each leg when it was last straight, or NaN. Updated in place.
        elapsed: Seconds since the last frame.
    """
    legs = _measure(positions, 0), _measure(positions, 1)
    for side, (thigh, shin, bend) in enumerate(legs):
        if math.isnan(bend) or (bend < _BENT[0] and math.isnan(lengths[side])):
            lengths[side] = thigh + shin  # whoever is seen after a gap is measured afresh
        elif bend < _BENT[0]:
            lengths[side] -= math.expm1(-elapsed / _MEMORY) * (thigh + shin - lengths[side])
    if not (legs[0][2] > _BENT[0] and legs[1][2] > _BENT[0]):
        return
    weight = ramp(min(legs[0][2], legs[1][2]), _BENT) * (1 - ramp(lean, _STOOPED))
    for side, (thigh, shin, _) in enumerate(legs):
        stretch = 1 + weight * (_SHORTEST * lengths[side] / (thigh + shin) - 1)
        if stretch > 1:
            _place_knee(positions, side, stretch * thigh, stretch * shin)


def _measure(positions: Array, side: int) -> tuple[float, float, float]:
    """The lengths of the thigh and the shin, and the radians between them."""
    hip, knee = point_at(positions, _LEGS[side, 0]), point_at(positions, _LEGS[side, 1])
    ankle = point_at(positions, _LEGS[side, 2])
    thigh, shin = direction(hip, knee), direction(knee, ankle)
    return dot(thigh, offset(hip, knee)), dot(shin, offset(knee, ankle)), angle_between(thigh, shin)


def _place_knee(positions: Array, side: int, thigh: float, shin: float) -> None:
    """Put the knee at these distances from the hip and the ankle, in the plane that it is in."""
    hip, knee = point_at(positions, _LEGS[side, 0]), point_at(positions, _LEGS[side, 1])
    ankle = point_at(positions, _LEGS[side, 2])
    down = direction(hip, ankle)
    out = direction((0.0, 0.0, 0.0), cross(cross(down, direction(hip, knee)), down))
    span = dot(down, offset(hip, ankle))
    along = (span**2 + thigh**2 - shin**2) / (2 * span)
    if abs(along) < thigh:
        across = math.sqrt(thigh**2 - along**2)
        for axis in range(3):
            positions[_LEGS[side, 1], axis] = hip[axis] + along * down[axis] + across * out[axis]
