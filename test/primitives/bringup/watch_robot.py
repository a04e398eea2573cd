"""Run on the control host: print what the robot does as JSON Lines, until interrupted."""

import json

from sensor_msgs.msg import JointState

from primitive_msgs.msg import Performance
from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_seconds


class Watcher(Node):
    def __init__(self):
        super().__init__("watcher")
        self.states = Newest(self, JointState, "joint_states")
        self.performance = Performance()
        self.create_subscription(Performance, "performances", self.performed, qos.EVENTS)
        self.wall_timer(0.05, self.report)
        self.succeeded = 0

    def performed(self, message):
        self.performance = message
        self.succeeded += message.state == Performance.SUCCEEDED

    def report(self):
        if state := self.states.take():
            line = {"time": to_seconds(state.header.stamp), "pose": list(state.position)}
            line |= {"heard": self.performance.heard, "pending": self.performance.pending}
            print(json.dumps(line | {"succeeded": self.succeeded}), flush=True)


if __name__ == "__main__":
    spin(Watcher)
