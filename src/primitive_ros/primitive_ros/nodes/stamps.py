"""Between seconds and ROS time, and the headers of messages."""

import math

from builtin_interfaces.msg import Duration, Time
from std_msgs.msg import Header

#: The frame_id of a person's points, unless they are in a frame that their tracker names: z is up.
HUMAN_WORLD = "human_world"
#: The frame_id of a person's angles, and of all that is derived from them. See docs/conventions.md.
HUMAN_PELVIS = "human_pelvis"


def to_header(seconds: float, frame: str) -> Header:
    """The header of a message about the time `seconds`, in the coordinate frame named `frame`."""
    return Header(stamp=to_stamp(seconds), frame_id=frame)


def to_seconds(stamp: Time | Duration) -> float:
    """A `stamp` or a duration, in seconds."""
    return float(stamp.sec + stamp.nanosec * 1e-9)


def to_stamp(seconds: float) -> Time:
    """The stamp of a time in `seconds`, to the nearest nanosecond."""
    whole, nanoseconds = _split(seconds)
    return Time(sec=whole, nanosec=nanoseconds)


def to_duration(seconds: float) -> Duration:
    """The message of a duration in `seconds`, to the nearest nanosecond."""
    whole, nanoseconds = _split(seconds)
    return Duration(sec=whole, nanosec=nanoseconds)


def _split(seconds: float) -> tuple[int, int]:
    whole = math.floor(seconds)
    carry, nanoseconds = divmod(round((seconds - whole) * 1e9), 10**9)
    return whole + carry, nanoseconds
