"""Knowing when a recording has been played, recognised to its end, and answered."""

import time

from std_msgs.msg import UInt32

from primitive_msgs.msg import Beliefs, Performance, Playback, RecognizedPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest
from primitive_ros.nodes.stamps import to_seconds

_SETTLE = 0.7  # seconds of quiet after which the graph has finished, if nothing is outstanding
_LATE_SETTLE = 2.0  # the same if the recogniser may yet announce a movement that was cut off
_PATIENCE = 4.0  # the same if an answer is outstanding that may never come
_STUCK = 60.0  # the same if the robot is said to be moving


class Progress:
    """Follows the player, the recogniser and the director.

    Args:
        node: Gets the subscriptions.
        late_events: Whether movements are announced only at their end.

    Attributes:
        viewers: How many browsers have the live view open.
    """

    def __init__(self, node: Node, late_events: bool = False) -> None:
        self.viewers = 0
        self._settle = _LATE_SETTLE if late_events else _SETTLE
        self._playback: Playback | None = None
        self._last_activity = time.monotonic()
        self._recognitions = self._answered = self._pending = 0
        self._believed = -float("inf")
        self._beliefs = Newest(node, Beliefs, "primitive_beliefs")
        node.create_subscription(Playback, "playback", self._played, qos.LATCHED)
        node.create_subscription(RecognizedPrimitive, "recognized_primitive", self._saw, qos.EVENTS)
        node.create_subscription(Performance, "performances", self._performed, qos.EVENTS)
        node.create_subscription(UInt32, "view/viewers", self._watched, qos.LATCHED)

    def has_finished(self) -> bool:
        """Whether the recording has ended, and the graph has nothing left to do."""
        if self._playback is None or not self._playback.ended:
            return False
        if beliefs := self._beliefs.take():
            self._believed = to_seconds(beliefs.header.stamp)
            self._last_activity = time.monotonic()
        outstanding = (
            self._answered < self._recognitions or self._believed < self._playback.end - 1e-3
        )
        wait = _STUCK if self._pending else _PATIENCE if outstanding else self._settle
        return time.monotonic() - self._last_activity > wait

    def _watched(self, viewers: UInt32) -> None:
        self.viewers = viewers.data

    def _played(self, playback: Playback) -> None:
        self._playback = playback
        if not playback.ended:
            self._last_activity = time.monotonic()

    def _saw(self, _: RecognizedPrimitive) -> None:
        self._recognitions += 1
        self._last_activity = time.monotonic()

    def _performed(self, performance: Performance) -> None:
        self._answered, self._pending = performance.heard, performance.pending
        self._last_activity = time.monotonic()
