"""Listening to TF. tf2_ros has no wheel on PyPI, and this needs only its message."""

from geometry_msgs.msg import PointStamped

from primitive_core.arrays import Array
from primitive_core.transform_tree import TransformTree
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import from_point
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import polled, waiting

_CATCH_UP_PERIOD = 0.1  # seconds. The queues are bounded, so a flood on /tf costs little.


class TransformListener:
    """Keeps the newest transform of each frame on /tf and /tf_static, and on the namespace's own.

    Args:
        node: Gets the subscriptions and a timer.
    """

    def __init__(self, node: Node) -> None:
        self._tree = TransformTree()
        self._subscriptions = []
        try:
            from tf2_msgs.msg import TFMessage
        except ImportError:
            node.get_logger().warning("tf2_msgs is not installed, so no frame is known from TF")
            return
        for topic in dict.fromkeys(["/tf", node.resolve_topic_name("tf")]):
            for name, profile in ((topic, qos.TF), (f"{topic}_static", qos.TF_STATIC)):
                self._subscriptions += [node.create_subscription(TFMessage, name, polled, profile)]
        node.wall_timer(_CATCH_UP_PERIOD, self._catch_up)

    def point_in(self, frame: str, message: PointStamped) -> Array:
        """Express a point in a frame, by the newest transforms.

        Args:
            frame: The frame that the point is wanted in.
            message: The point. An empty frame_id stands for `frame`.

        Returns:
            (3,), in metres.

        Raises:
            InputError: TF does not join the two frames.
        """
        self._catch_up()
        source = message.header.frame_id or frame
        return self._tree.transform_point(from_point(message.point), source, frame)

    def _catch_up(self) -> None:
        for subscription in self._subscriptions:
            for message in waiting(subscription):
                self._tree.update(message.transforms)
