"""Knowing when a graph is connected, so that the first frame sent into it is not lost."""

from collections.abc import Iterable

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node

from primitive_ros.nodes import qos
from primitive_ros.nodes.node import LISTENERS


class Readiness:
    """Watches the named nodes, which are in the same namespace as `node`.

    Each reports how many subscribers its publishers have matched. The graph is ready when all of
    them have reported, and each has matched every subscriber that can be seen from here.
    """

    def __init__(self, node: Node, names: Iterable[str]) -> None:
        self._node = node
        prefix = node.get_namespace().rstrip("/")
        self._matched: dict[str, dict[str, int] | None] = {f"{prefix}/{n}": None for n in names}
        node.create_subscription(DiagnosticArray, "diagnostics", self._hear, qos.EVENTS)

    def waiting_for(self) -> list[str]:
        """The nodes that are not yet running and connected."""
        seen = self._node.count_subscribers
        return [
            name
            for name, topics in self._matched.items()
            if topics is None or any(count < seen(topic) for topic, count in topics.items())
        ]

    def _hear(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if status.name in self._matched:
                self._matched[status.name] = {
                    entry.key.removeprefix(LISTENERS): int(entry.value)
                    for entry in status.values
                    if entry.key.startswith(LISTENERS)
                }
