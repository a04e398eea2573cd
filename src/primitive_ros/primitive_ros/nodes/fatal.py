"""A node's last words, on /rosout."""

import time

from rcl_interfaces.msg import Log
from rclpy.duration import Duration
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile

_ROSOUT = QoSProfile(depth=1, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_DISCOVERY = 0.7  # seconds in which a node that has just started finds who is listening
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
    deadline = time.monotonic() + _PATIENCE
    time.sleep(_DISCOVERY)
    while publisher.get_subscription_count() < node.count_subscribers("/rosout"):
        if time.monotonic() > deadline:
            break
        time.sleep(0.02)
    stamp = node.get_clock().now().to_msg()
    publisher.publish(Log(stamp=stamp, level=_FATAL, name=node.get_logger().name, msg=text))
    publisher.wait_for_all_acked(Duration(seconds=_PATIENCE))
