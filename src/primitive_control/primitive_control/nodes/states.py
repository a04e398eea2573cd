"""Hearing /joint_states at little cost while the robot has nothing to do."""

from collections.abc import Callable

from sensor_msgs.msg import JointState

from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import polled, waiting


class StateListener:
    """Wakes for every state, or at rest only takes the newest now and then.

    Args:
        node: Gets the subscription.
        observe: Takes a state.
        is_resting: Whether nothing depends on the next few states.
        period: Seconds between the states that are taken at rest.
    """

    def __init__(
        self,
        node: Node,
        observe: Callable[[JointState], None],
        is_resting: Callable[[], bool],
        period: float,
    ) -> None:
        self._node, self._observe, self._is_resting = node, observe, is_resting
        self._states = node.create_subscription(JointState, "joint_states", self._hear, qos.LATEST)
        self._timer = node.wall_timer(period, self.catch_up)
        self._timer.cancel()
        self._resting = False

    def catch_up(self) -> None:
        """Take the newest state, if it has been left waiting. Call this before acting."""
        for state in waiting(self._states) if self._resting else ():
            self._hear(state)

    def adapt(self) -> None:
        """Begin or cease to wake for every state. Call this after acting."""
        if self._is_resting() != self._resting:
            self._resting = not self._resting
            self._states.callback = polled if self._resting else self._hear
            (self._timer.reset if self._resting else self._timer.cancel)()
            self._node.executor.wake()

    def _hear(self, state: JointState) -> None:
        self._observe(state)
        self.adapt()
