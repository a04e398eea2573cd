"""Knowing when a graph is connected, so that the first frame sent into it is not lost."""

from collections.abc import Iterable

from diagnostic_msgs.msg import DiagnosticArray
from rclpy.node import Node, NodeNameNonExistentError

from primitive_ros.nodes import qos
from primitive_ros.nodes.node import LISTENERS, TOPICS_HEARD


class Readiness:
    """Watches some nodes start.

    Each reports how many topics it subscribes to, and how many subscribers its publishers have
    matched. The graph is ready when all those subscriptions can be seen from here, and each node
    has matched every subscriber that can.

    Args:
        node: The node that watches.
        names: Of the nodes to watch.
        namespace: Theirs, with a leading slash. By default, the watching node's.
    """

    def __init__(self, node: Node, names: Iterable[str], namespace: str = "") -> None:
        self._node, self._namespace = node, namespace or node.get_namespace()
        inside = self._namespace.rstrip("/")
        self._reports: dict[str, dict[str, str]] = {f"{inside}/{name}": {} for name in names}
        self._subscription = node.create_subscription(
            DiagnosticArray, f"{inside}/diagnostics", self._hear, qos.EVENTS
        )

    def close(self) -> None:
        """Stop listening to the nodes' reports."""
        self._node.destroy_subscription(self._subscription)

    def waiting_for(self) -> list[str]:
        """The nodes that are not yet running and connected."""
        return [name for name, report in self._reports.items() if not self._is_ready(name, report)]

    def _is_ready(self, name: str, report: dict[str, str]) -> bool:
        if not report:
            return False
        try:
            seen = self._node.get_subscriber_names_and_types_by_node(
                name.rpartition("/")[2], self._namespace
            )
        except NodeNameNonExistentError:
            return False
        return len(seen) >= int(report.get(TOPICS_HEARD, 0)) and all(
            int(count) >= self._node.count_subscribers(key.removeprefix(LISTENERS))
            for key, count in report.items()
            if key.startswith(LISTENERS)
        )

    def _hear(self, message: DiagnosticArray) -> None:
        for status in message.status:
            if status.name in self._reports:
                self._reports[status.name] = {entry.key: entry.value for entry in status.values}
