"""Where a standing robot is, for those that draw it."""

import numpy as np
from geometry_msgs.msg import PolygonStamped, PoseStamped

from primitive_control.nodes.conversions import read_pose
from primitive_core.arrays import Array
from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest


class Footing:
    """Samples the motor controller's `base_pose` and `support`. A fixed base publishes neither.

    Args:
        node: Gets the subscriptions.
    """

    def __init__(self, node: Node) -> None:
        self._base: Array | None = None
        self._support: Array | None = None
        self._poses = Newest(node, PoseStamped, "base_pose")
        node.create_subscription(PolygonStamped, "support", self._note, qos.LATCHED)

    def newest(self) -> tuple[Array | None, Array | None]:
        """The base's (7,) position and wxyz, and the (corners, 2) support polygon, in the world."""
        if pose := self._poses.take():
            self._base = read_pose(pose)
        return self._base, self._support

    def _note(self, message: PolygonStamped) -> None:
        self._support = np.array([(point.x, point.y) for point in message.polygon.points])
