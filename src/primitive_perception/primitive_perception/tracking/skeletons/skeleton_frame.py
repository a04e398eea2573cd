"""One person at one moment, as a message gives them."""

from typing import Any, NamedTuple

MAX_POINTS = 1000  # more than this in one message are a cloud or a map, and no skeleton


class SkeletonFrame(NamedTuple):
    """One person's points, in the tracker's own names, axes and unit.

    Attributes:
        time: The message's stamp, in seconds.
        person: The tracker's name or number for them. Empty if it gives none.
        points: (3,) positions by name. An unnamed point bears its number.
        frame_id: The coordinate frame of the points. Empty if there is none.
    """

    time: float
    person: str
    points: dict[str, Any]
    frame_id: str = ""


def stamped_frame(header: Any, person: str, points: dict[str, Any]) -> SkeletonFrame:
    """The `points` of a `person`, at the time and in the frame of a message's `header`."""
    return SkeletonFrame(seconds(header), person, points, header.frame_id)


def seconds(header: Any) -> float:
    """The stamp of a message's `header`, in seconds."""
    return float(header.stamp.sec + header.stamp.nanosec * 1e-9)


def xyz(vector: Any) -> tuple[float, float, float]:
    """The coordinates of a message's point or `vector`."""
    return vector.x, vector.y, vector.z
