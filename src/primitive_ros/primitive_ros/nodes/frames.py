"""One frame of a person, between messages and arrays."""

import struct

import numpy as np
from geometry_msgs.msg import Point
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_msgs.msg import BodyPoints
from primitive_ros.nodes.stamps import HUMAN_PELVIS, HUMAN_WORLD, to_header, to_seconds

_LITTLE_ENDIAN, _STAMP = b"\0\1\0\0", struct.Struct("<4xiI")  # how a message begins, in CDR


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


class PointsReader:
    """Reads the bytes of human/points without making an object of each point and name.

    A tracker's messages differ only in their stamps and coordinates. So one is read in full, and
    those that have the same bytes between the two are read in place.
    """

    def __init__(self) -> None:
        self._names: tuple[str, ...] = ()
        self._layout: tuple[int, bytes, bytes] | None = None
        self._offset = 0  # of the first coordinate

    def read(self, data: bytes) -> tuple[float, tuple[str, ...], Array]:
        """The stamp in seconds, the names, and the (points, 3) positions in a message's `data`."""
        if self._layout_of(data) == self._layout:
            seconds, nanoseconds = _STAMP.unpack_from(data)
            positions = np.frombuffer(data, float, offset=self._offset).reshape(-1, 3)
            return seconds + nanoseconds * 1e-9, self._names, positions.copy()
        message = deserialize_message(data, BodyPoints)
        positions = np.array([(p.x, p.y, p.z) for p in message.points]).reshape(-1, 3)
        self._names, self._offset = tuple(message.names), len(data) - positions.nbytes
        is_plain = data.startswith(_LITTLE_ENDIAN) and data.endswith(positions.tobytes())
        # Zeros could be mistaken for padding.
        self._layout = self._layout_of(data) if is_plain and positions.any() else None
        return to_seconds(message.header.stamp), self._names, positions

    def _layout_of(self, data: bytes) -> tuple[int, bytes, bytes]:
        return len(data), data[: len(_LITTLE_ENDIAN)], data[_STAMP.size : self._offset]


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
