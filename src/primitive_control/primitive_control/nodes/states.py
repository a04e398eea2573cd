"""Hearing /joint_states at little cost while the robot has nothing to do."""

import time
from collections.abc import Callable

from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState

from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node


class StateListener:
    """Passes on every state, or at rest only some.

    Args:
        node: Gets the subscription.
        observe: Takes a state.
        is_resting: Whether nothing depends on the next few states.
        period: Seconds between the states that are passed on at rest.
    """

    def __init__(
        self,
        node: Node,
        observe: Callable[[JointState], None],
        is_resting: Callable[[], bool],
        period: float,
    ) -> None:
        self._observe, self._is_resting, self._period = observe, is_resting, period
        self._unread, self._due = b"", 0.0
        node.create_subscription(JointState, "joint_states", self._hear, qos.LATEST, raw=True)

    def catch_up(self) -> None:
        """Pass on the newest state, if it was held back. Call this before acting on the robot."""
        if self._unread:
            data, self._unread, self._due = self._unread, b"", time.monotonic() + self._period
            self._observe(deserialize_message(data, JointState))

    def _hear(self, data: bytes) -> None:
        self._unread = data
        if time.monotonic() >= self._due or not self._is_resting():
            self.catch_up()
