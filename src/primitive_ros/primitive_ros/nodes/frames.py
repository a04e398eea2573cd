"""One frame of a person, between messages and arrays."""

import numpy as np
from geometry_msgs.msg import Point
from sensor_msgs.msg import JointState

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_msgs.msg import BodyPoints
from primitive_ros.nodes.stamps import HUMAN_PELVIS, HUMAN_WORLD, to_header


def to_point(position: Array) -> Point:
    """Make a Point.

    Args:
        position: (3,), in any unit and frame.
    """
    x, y, z = position.tolist()
    return Point(x=x, y=y, z=z)


def from_point(point: Point) -> Array:
    """Read a Point.

    Args:
        point: In any unit and frame.

    Returns:
        (3,), in the same.
    """
    return np.array([point.x, point.y, point.z])


def points_message(
    time: float, names: tuple[str, ...], positions: Array, frame: str = HUMAN_WORLD
) -> BodyPoints:
    """Make one frame of human/points.

    Args:
        time: Of its capture, in seconds.
        names: One for each point.
        positions: (points, 3), in the tracker's unit and axes. NaN if not seen.
        frame: The name of the coordinate frame that they are in.
    """
    points = [to_point(position) for position in positions]
    return BodyPoints(header=to_header(time, frame), names=names, points=points)


def angles_message(time: float, joints: tuple[str, ...], angles: Array) -> JointState:
    """Make one frame of human/joint_states.

    Args:
        time: Of its capture, in seconds.
        joints: One name for each angle.
        angles: (joints,), in radians. NaN if not tracked.
    """
    return JointState(header=to_header(time, HUMAN_PELVIS), name=joints, position=angles.tolist())


def message_angles(message: JointState, joints: tuple[str, ...] = human.JOINTS) -> Array:
    """Read a JointState's positions by name.

    Args:
        message: Its joints may be in any order.
        joints: The names wanted.

    Returns:
        (joints,), in radians. NaN where missing or not finite.
    """
    if len(message.name) != len(message.position):
        return np.full(len(joints), np.nan)
    angles = np.array(message.position, dtype=float)
    angles[np.isinf(angles)] = np.nan
    return angles if tuple(message.name) == joints else arrange(angles, message.name, joints)
