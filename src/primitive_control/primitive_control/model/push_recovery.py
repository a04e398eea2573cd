"""Saving a robot on one foot that a sideways push has tipped onto the edge of its sole.

The ankle can do no more then. So the reference gives way: it rolls as the robot has, and the sole
comes flat again. A fall inwards is caught by putting the lifted foot down at once. A fall outwards
cannot be caught without a step, so it is first turned inwards: the trunk and the limbs swing out,
which drives the centre of mass in (the hip strategy).
"""

from typing import NamedTuple

import numpy as np

from primitive_control.model.floating_body import FloatingBody
from primitive_control.model.stance import Stance
from primitive_core.arrays import Array

# Chosen on the kicks of the odd-numbered people. Weights are beside about 1 for a joint.
_CATCH_RATE, _CATCH_WEIGHTS = 14.0, np.repeat([60.0, 2.0], 3)  # 1/s; of the foot's place and turn
_HIP_RATE, _HIP_WEIGHT = 8.0, np.array([2e4])  # 1/s; of the centre of mass
_INSIDE = 0.5  # share of the way from the sole's centre to its inner edge, where that is driven
# The `overhang` below which the foot comes down, and above which the hip strategy acts. If that
# went on any longer, the trunk could not brake.
CATCH_BELOW, HIP_ABOVE = 0.3, -0.3


class Task(NamedTuple):
    """A cost on the accelerations a: the sum of `weights` · (`jacobian` · a − `goal`)²."""

    jacobian: Array
    weights: Array
    goal: Array


def overhang(stance: Stance, body: FloatingBody, bearing: int) -> float:
    """Where the capture point is across a sole: −1 at its inner edge, and 1 at its outer.

    Args:
        stance: The robot's.
        body: Its state.
        bearing: The side of that sole, 0 for the left.
    """
    home = stance.homes[bearing, 1]
    return float((body.capture_point[1] - home) * np.sign(home) / stance.half[1])


def ankle_roll(stance: Stance, body: FloatingBody, bearing: int) -> Array:
    """(6 + joints,) velocities that roll the robot to the right at 1 rad/s, about one ankle.

    Args:
        stance: The robot's.
        body: Its state.
        bearing: The side of that ankle, 0 for the left. Its sole stays still.
    """
    jacobian, leg = body.jacobians[bearing], 6 + np.flatnonzero(stance.legs.joints[bearing])
    of_sole = np.array([0, -stance.legs.below[bearing, 2], 0, 1, 0, 0])  # if the leg were rigid
    velocities = np.zeros(jacobian.shape[1])
    velocities[:6] = np.linalg.solve(jacobian[:, :6], of_sole)
    velocities[leg] = -np.linalg.pinv(jacobian[:, leg]) @ of_sole
    return velocities


def catch(body: FloatingBody, free: int, error: Array, velocity: Array) -> Task:
    """Bring the lifted foot home quickly.

    Args:
        body: The robot's state.
        free: That foot's side, 0 for the left.
        error: (6,) metres and radians from its sole to its home.
        velocity: (6,) of its sole, in m/s and rad/s.
    """
    goal = _CATCH_RATE * (_CATCH_RATE * error - 1.8 * velocity) - body.drifts[free]
    return Task(body.jacobians[free], _CATCH_WEIGHTS, goal)


def hip_strategy(stance: Stance, body: FloatingBody, bearing: int) -> Task:
    """Drive the centre of mass towards the inner edge of the sole that bears the weight.

    The centre of pressure is bounded, so only a change of angular momentum can bring this about.

    Args:
        stance: The robot's.
        body: Its state.
        bearing: The side of that sole, 0 for the left.
    """
    sideways = body.wrench[1:2] / stance.legs.mass
    home = stance.homes[bearing, 1]
    error = home - np.sign(home) * _INSIDE * stance.half[1] - body.centre[1]
    goal = _HIP_RATE * (_HIP_RATE * error - 2 * body.velocity[1]) - sideways[:, -1]
    return Task(sideways[:, :-1], _HIP_WEIGHT, goal)
