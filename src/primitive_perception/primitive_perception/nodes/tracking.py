"""Tracking: named points in, the human model's angles out."""

import numpy as np
from sensor_msgs.msg import JointState

from primitive_core import human
from primitive_core.motion import arrange
from primitive_msgs.msg import BodyPoints
from primitive_perception.tracking import Tracker
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import angles_message
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds


class Tracking(Node):
    def __init__(self) -> None:
        super().__init__("tracking")
        self._tracker = Tracker()
        self._angles = self.create_publisher(JointState, "human/joint_states", qos.STREAM)
        self.subscribe_stream(BodyPoints, "human/points", self._hear)

    def _hear(self, message: BodyPoints) -> None:
        with self.health.frame():
            time = to_seconds(message.header.stamp)
            points = np.array([(p.x, p.y, p.z) for p in message.points])
            points = arrange(points, message.names, human.LANDMARKS, axis=0)
            angles = self._tracker.update(np.array([time]), points[None])[0]
            self._angles.publish(angles_message(time, human.JOINTS, angles))


def main() -> None:
    spin(Tracking)


if __name__ == "__main__":
    main()
