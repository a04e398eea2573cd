"""Records what the graph sees and does into a rosbag2."""

import time
from datetime import datetime
from functools import partial

from diagnostic_msgs.msg import DiagnosticArray
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from primitive_msgs.msg import (
    Beliefs,
    BodyPoints,
    FinishedPrimitive,
    Performance,
    PerformanceReport,
    RecognizedPrimitive,
    Segment,
)
from primitive_ros.bag_writer import BagWriter
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import waiting
from primitive_ros.nodes.spinning import spin

TOPICS = {
    "human/points": BodyPoints,
    "human/joint_states": JointState,
    "segments": Segment,
    "recognized_primitive": RecognizedPrimitive,
    "finished_primitive": FinishedPrimitive,
    "primitive_beliefs": Beliefs,
    "performances": Performance,
    "performance_reports": PerformanceReport,
    "pd_controller/joint_trajectory": JointTrajectory,
    "joint_states": JointState,
    "diagnostics": DiagnosticArray,
}
_FLUSH_PERIOD = 1.0  # seconds: the most that is lost if the process is killed


class Recorder(Node):
    """Writes each message of `TOPICS` as it arrives."""

    def __init__(self) -> None:
        super().__init__("recorder")
        path = self.parameter("bag", "", "Bag folder to create. Empty for one named by the time.")
        self._bag = BagWriter(path or f"primitives_{datetime.now():%Y_%m_%d-%H_%M_%S}")
        for topic, kind in TOPICS.items():
            name = self.resolve_topic_name(topic)
            self._bag.add_topic(name, kind)
            self.subscribe_stream(kind, topic, partial(self._write, name), raw=True)
        self.wall_timer(_FLUSH_PERIOD, self._bag.flush)

    def destroy_node(self) -> None:
        """Take the messages that have arrived but were not yet handled, and finish the bag."""
        for subscription in self.subscriptions:
            for data in waiting(subscription) if subscription.raw else ():
                subscription.callback(data)
        self._bag.close()
        super().destroy_node()

    def _write(self, topic: str, data: bytes) -> None:
        with self.health.frame():
            self._bag.write(topic, time.time_ns(), data)


def main() -> None:
    spin(Recorder)


if __name__ == "__main__":
    main()
