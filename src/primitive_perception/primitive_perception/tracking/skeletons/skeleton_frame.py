"""One person at one moment, as a message gives them."""

from typing import Any, NamedTuple


class SkeletonFrame(NamedTuple):
    """Points in the tracker's own names, axes and unit. An unnamed point bears its number."""

    time: float
    person: str
    points: dict[str, Any]


def seconds(header: Any) -> float:
    return float(header.stamp.sec + header.stamp.nanosec * 1e-9)


def xyz(vector: Any) -> tuple[float, float, float]:
    return vector.x, vector.y, vector.z
