"""Taking messages when it suits, for a node that need not wake for each one.

Waking costs more than most callbacks do, and it would come at the very moment at which the
recogniser needs a core for the same frame.
"""

from collections.abc import Iterator
from typing import Any

from rclpy.node import Node
from rclpy.subscription import Subscription

from primitive_ros.nodes import qos


def polled(_: Any) -> None:
    """The callback of a subscription that this project's `Node` keeps from its executor."""


def waiting(subscription: Subscription) -> Iterator[Any]:
    """Take the messages that have arrived: one queueful at most, however fast more come.

    Args:
        subscription: One whose callback is `polled`, or whose executor has stopped.
    """
    for _ in range(subscription.qos_profile.depth):
        with subscription.handle:
            taken = subscription.handle.take_message(subscription.msg_type, subscription.raw)
        if taken is None:
            return
        yield taken[0]


class Newest:
    """Samples a fast topic. It never holds a publisher up.

    Args:
        node: Gets the subscription.
        kind: The message class.
        topic: The topic's name.
    """

    def __init__(self, node: Node, kind: type, topic: str) -> None:
        self._subscription = node.create_subscription(kind, topic, polled, qos.LATEST)

    def take(self) -> Any:
        """The newest message, or None if there has been none since the last call."""
        return next(waiting(self._subscription), None)
