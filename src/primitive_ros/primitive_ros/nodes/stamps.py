"""Between seconds and ROS time."""

import math

from builtin_interfaces.msg import Duration, Time


def to_seconds(stamp: Time | Duration) -> float:
    """A stamp or a duration, in seconds."""
    return float(stamp.sec + stamp.nanosec * 1e-9)


def to_stamp(seconds: float) -> Time:
    """The stamp of a time in seconds, to the nearest nanosecond."""
    whole, nanoseconds = _split(seconds)
    return Time(sec=whole, nanosec=nanoseconds)


def to_duration(seconds: float) -> Duration:
    """The message of a duration in seconds, to the nearest nanosecond."""
    whole, nanoseconds = _split(seconds)
    return Duration(sec=whole, nanosec=nanoseconds)


def _split(seconds: float) -> tuple[int, int]:
    whole = math.floor(seconds)
    carry, nanoseconds = divmod(round((seconds - whole) * 1e9), 10**9)
    return whole + carry, nanoseconds
