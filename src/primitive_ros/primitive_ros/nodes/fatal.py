"""A node's last words, on /rosout."""

import time
from collections.abc import Callable

from rcl_interfaces.msg import Log
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

_ROSOUT = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_DISCOVERY = 3.5  # seconds to find a first listener: DDS participants announce themselves every 3
_SETTLE = 0.3  # seconds to find the others
_PATIENCE = 2.0  # seconds for them to be matched, and again for them to acknowledge
_FATAL = 50


def log_fatal(node: Node, text: str) -> None:
    """Publish a fatal error, and return once it has been delivered.

    The node's logger would only queue it, and the process would end before it had left.

    Args:
        node: The node that is about to end.
        text: Why.
    """
    publisher = node.create_publisher(Log, "/rosout", _ROSOUT)
    _wait(lambda: node.count_subscribers("/rosout") > 0, _DISCOVERY)
    time.sleep(_SETTLE)
    _wait(
        lambda: publisher.get_subscription_count() >= node.count_subscribers("/rosout"), _PATIENCE
    )
    stamp = node.get_clock().now().to_msg()
    publisher.publish(Log(stamp=stamp, level=_FATAL, name=node.get_logger().name, msg=text))
    publisher.wait_for_all_acked(Duration(seconds=_PATIENCE))


def _wait(condition: Callable[[], bool], seconds: float) -> None:
    deadline = time.monotonic() + seconds
    while not condition() and time.monotonic() < deadline:
        time.sleep(0.02)
