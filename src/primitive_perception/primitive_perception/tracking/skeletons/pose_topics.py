"""A skeleton whose points each have a PoseStamped topic, as vrpn_mocap's rigid bodies do."""

from __future__ import annotations

import math
import re
import statistics
from collections import deque
from typing import Any

from primitive_core.timing import MAX_GAP
from primitive_perception.tracking.skeletons.skeleton_frame import SkeletonFrame, seconds, xyz

FEWEST_TOPICS = 3  # a shoulder, an elbow and a wrist

_TOPIC = re.compile(r"(.*)/([^/]+)/pose(\d*)")
_PATIENCE = 0.1  # seconds for which a frame waits for a body that has stopped reporting
_WINDOW = 0.75  # of the period: poses that are stamped within it make one frame
_QUEUE = 512  # poses of one body


def split_pose_topic(topic: str) -> tuple[str, str]:
    """Split a `topic` such as /vrpn_mocap/left_elbow/pose into its group and its body's name."""
    if match := _TOPIC.fullmatch(topic):
        return match[1] or "/", match[2] + match[3]
    group, _, name = topic.rpartition("/")
    return group or "/", name


class PoseSkeleton:
    """Gathers the poses of one group into frames, by their stamps, in whatever order they come."""

    def __init__(self) -> None:
        self._reset()

    def update(self, body: str, message: Any, arrival: float) -> list[SkeletonFrame]:
        """Take one pose.

        Args:
            body: The name of the point.
            message: A PoseStamped.
            arrival: Seconds. It stands in for a stamp of zero.

        Returns:
            The frames that are now complete.
        """
        time = seconds(message.header) or arrival
        step = time - self._latest.get(body, math.nan)
        if step < -MAX_GAP:  # a bag has looped
            self._reset()
        elif 0 < step < MAX_GAP:
            self._steps.append(step)
        self._queues.setdefault(body, deque(maxlen=_QUEUE)).append(
            (time, xyz(message.pose.position))
        )
        self._latest[body], self._frame_id = time, message.header.frame_id
        frames = []
        while self._is_complete():
            frames.append(self._take())
        return frames

    def finish(self) -> list[SkeletonFrame]:
        """The frames that no later message will complete."""
        frames = []
        while any(self._queues.values()):
            frames.append(self._take())
        return frames

    def _reset(self) -> None:
        self._queues: dict[str, deque[tuple[float, Any]]] = {}
        self._latest: dict[str, float] = {}
        self._steps: deque[float] = deque(maxlen=64)
        self._frame_id, self._started = "", False

    def _oldest(self) -> float:
        return min((queue[0][0] for queue in self._queues.values() if queue), default=math.inf)

    def _is_complete(self) -> bool:
        oldest, overdue = self._oldest(), max(self._latest.values()) - _PATIENCE
        if oldest < overdue:
            return True
        # Until the first frame has waited that long, it is not known which bodies there are.
        awaited = (body for body, time in self._latest.items() if time >= overdue)
        return self._started and oldest < math.inf and all(map(self._queues.get, awaited))

    def _take(self) -> SkeletonFrame:
        oldest, self._started = self._oldest(), True
        until = oldest + _WINDOW * statistics.median(self._steps or [_PATIENCE])
        points = {
            body: queue.popleft()[1]
            for body, queue in self._queues.items()
            if queue and queue[0][0] <= until
        }
        return SkeletonFrame(oldest, "", points, self._frame_id)
