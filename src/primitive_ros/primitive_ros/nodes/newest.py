"""Sampling a fast topic cheaply."""

from typing import Any

from rclpy.node import Node
from rclpy.serialization import deserialize_message

from primitive_ros.nodes import qos


class Newest:
    """Keeps a topic's newest message, undecoded until asked for. It never holds a publisher up."""

    def __init__(self, node: Node, kind: type, topic: str) -> None:
        self._kind = kind
        self._data: bytes | None = None
        node.create_subscription(kind, topic, self._keep, qos.LATEST, raw=True)

    def take(self) -> Any:
        """The newest message, or None if there has been none since the last call."""
        data, self._data = self._data, None
        return None if data is None else deserialize_message(data, self._kind)

    def _keep(self, data: bytes) -> None:
        self._data = data
