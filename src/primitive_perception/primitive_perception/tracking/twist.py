"""The twist of a shoulder or hip, where the elbow or knee below it is nearly straight.

A twist shows in the plane of that hinge's bend. But a straight limb never looks quite straight: it
overstretches, its markers sit on one side, and there is noise. Such a bend has a plane of its own,
which says nothing about the twist, and which no averaging removes. So the plane is weighed against
an expected twist, which is the foot's, or else the last one that was seen clearly:

    twist = expected + w · (plane − expected)

The weight w rises from 0 to 1 with the bend. It rises later beside a foot, or if the plane is far
from the expected one. It rises sooner in a limb that has lately been quite straight, since its
points then lie on the bones.
"""

import math

from primitive_core.vectors import Vector, cross, dot

#: Radians of bend over which w rises. Markers on one side bend a straight limb by up to 12°.
_BEND = math.radians(10), math.radians(24)
_SHIFT = math.radians(6)  # by which that comes sooner or later
#: Radians of least bend, over which the points seem more and more to lie off the bones.
_OFF_CENTRE = math.radians(2), math.radians(6)
#: Radians between the plane and the expected twist, over which the plane becomes unexpected.
_UNEXPECTED = math.radians(45), math.radians(90)
_BACKWARDS = math.radians(160)  # a twist that no joint reaches, so the hinge bends backwards
#: Radians between the plane and the twist, over which flexion turns into overstretching.
_OVERSTRETCHED = math.radians(60), math.radians(150)
_MOST_OVERSTRETCH = math.radians(20), math.radians(35)  # a larger bend is flexion after all
#: The share of the shin's length that a toe must lie from its line. A pointed foot shows no
#: direction, and nor does the stump that a Kinect reports.
_LEAST_FOOT = 0.22


def weigh_plane(
    plane: float, bend: float, expected: float, from_foot: bool, least_bend: float
) -> float:
    """The weight w, from 0 to 1.

    Args:
        plane: The twist that the plane of the bend gives, in radians.
        bend: The angle between the two bones, in radians.
        expected: The twist that is expected, in radians.
        from_foot: Whether a foot shows the expected twist, so that it is better than a memory.
        least_bend: The straightest that the limb has lately been, in radians.
    """
    if abs(plane) > _BACKWARDS:
        return 0.0
    centred = 0.0 if from_foot else 1 - ramp(least_bend, _OFF_CENTRE)
    unexpected = ramp(abs(plane - expected) - centred * _UNEXPECTED[0], _UNEXPECTED)
    return ramp(bend + _SHIFT * (centred - unexpected - from_foot), _BEND)


def flexion(plane: float, bend: float, twist: float) -> float:
    """The hinge's angle in radians, which is negative where it bends against the twist.

    Args:
        plane: The twist that the plane of the bend gives, in radians.
        bend: The angle between the two bones, in radians.
        twist: The twist that was settled on, in radians.
    """
    apart = math.pi - abs(math.pi - abs(plane - twist) % (2 * math.pi))
    return bend * (1 - 2 * ramp(apart, _OVERSTRETCHED) * (1 - ramp(bend, _MOST_OVERSTRETCH)))


def front_of_thigh(thigh: Vector, shin: Vector, foot: Vector) -> Vector:
    """The way the kneecap faces, by the foot; NaN if the foot does not show it.

    Args:
        thigh, shin, foot: Vectors from the hip to the knee, on to the ankle, and on to the toe.
    """
    axis = cross(shin, foot)
    if not dot(axis, axis) > (_LEAST_FOOT * dot(shin, shin)) ** 2:
        return math.nan, math.nan, math.nan
    return cross(axis, thigh)


def ramp(value: float, ends: tuple[float, float]) -> float:
    """From 0 to 1, smoothly, as `value` goes from one of the `ends` to the other."""
    share = min(1.0, max(0.0, (value - ends[0]) / (ends[1] - ends[0])))
    return share * share * (3 - 2 * share)
