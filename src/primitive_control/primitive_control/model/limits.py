"""The timing and the speed limits that the planner and the motor controller share."""

import numpy as np

from primitive_control.model.robot import Robot
from primitive_core.arrays import Array

STATE_PERIOD = 0.01  # seconds between joint states
STEP = 0.02  # seconds between the points of the motor controller's reference
#: A new window of the reference agrees with the last for this many seconds, its time to arrive.
LEAD = 0.009

_SPEED_SHARE = 0.9  # of a joint's velocity limit; the rest is for the PD to catch up
_LONGEST_BRAKING = 0.4  # seconds


def top_speeds(robot: Robot) -> Array:
    """(joints,) rad/s: the fastest that the reference of each joint of `robot` may go."""
    return np.minimum(_SPEED_SHARE * robot.velocity, _LONGEST_BRAKING * robot.acceleration)
