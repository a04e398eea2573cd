"""A robot's movement as a person's, so that the recogniser can watch the robot."""

import numpy as np

from primitive_control.model.robot import Robot
from primitive_core import human
from primitive_core.inverse_kinematics import joint_angles
from primitive_core.motion import Motion


def as_human(robot: Robot, motion: Motion) -> Motion:
    """Read a robot's movement back as a person's.

    Args:
        robot: The robot that moved.
        motion: Over its joints, in radians.

    Returns:
        A motion over `human.JOINTS`. A limb that the robot lacks is NaN.
    """
    rotations = robot.retargeter.limb_orientations(motion.select(robot.joints).angles)
    lacking = np.isnan(rotations[0, :, 0, 0])
    positions = human.place_landmarks(np.where(lacking[:, None, None], np.eye(3), rotations))
    angles = joint_angles(positions)
    angles[:, abs(human.TURNS[:, lacking]).sum(axis=(1, 2)) > 0] = np.nan
    return Motion(motion.times, human.JOINTS, angles)
