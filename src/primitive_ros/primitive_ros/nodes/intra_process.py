"""Intra-process communication, which rclcpp has and rclpy lacks, for one stream of frames."""

from collections import deque
from collections.abc import Callable
from typing import Any

from rclpy.publisher import Publisher

from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node


class IntraProcess:
    """Hands a node's stamped messages straight to another node of the same thread.

    Each is then published for everybody else, and the subscriber still hears other publishers. If
    a remapping gives the two nodes different topics, nothing is handed over.
    """

    def __init__(self) -> None:
        self._callbacks: dict[str, Callable[[Any], None]] = {}
        self._handed: deque[Any] = deque(maxlen=qos.STREAM.depth)  # stamps that DDS will repeat

    def subscribe(
        self, node: Node, kind: type, topic: str, callback: Callable[[Any], None]
    ) -> None:
        """As `Node.subscribe_stream`. The callback gets each message once.

        Args:
            node: The subscriber.
            kind, topic, callback: As there.
        """

        def hear(message: Any) -> None:
            if message.header.stamp not in self._handed:
                callback(message)
                return
            while self._handed.popleft() != message.header.stamp:
                pass  # DDS has dropped that one

        self._callbacks[node.resolve_topic_name(topic)] = callback
        node.subscribe_stream(kind, topic, hear)

    def publish(self, publisher: Publisher, message: Any) -> None:
        """Hand a `message` over, and then give it to its `publisher`."""
        if callback := self._callbacks.get(publisher.topic_name):
            self._handed.append(message.header.stamp)
            callback(message)
        publisher.publish(message)
