"""Attention: cuts the stream of joint angles into strokes."""

from sensor_msgs.msg import JointState

from primitive_core import human
from primitive_core.errors import unknown_name
from primitive_msgs.msg import Segment
from primitive_perception.segmentation.filtering import CUTOFF
from primitive_perception.segmentation.strokes import METHODS, WATCHED, StreamSegmenter
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import HUMAN_PELVIS, to_header, to_seconds, to_stamp


class Attention(Node):
    """Subscribes to `human/joint_states`, and publishes each finished stroke on `segments`."""

    def __init__(self) -> None:
        super().__init__("attention")
        method = self.parameter(
            "method",
            "seg2",
            "seg1 cuts at shared zero-velocity crossings, seg2 where the summed speed is low.",
            choices=list(METHODS),
        )
        cutoff = self.parameter("cutoff", CUTOFF, "Of the low-pass, in Hz.", within=(0.1, 1000.0))
        self._joints = tuple(self.parameter("joints", list(WATCHED), "The joints to watch."))
        for joint in self._joints:
            if joint not in human.JOINTS:
                raise unknown_name("joint", joint, human.JOINTS)
        self._columns = [human.JOINTS.index(joint) for joint in self._joints]
        self._segmenter = StreamSegmenter(method, self._joints, cutoff)
        self._segments = self.create_publisher(Segment, "segments", qos.EVENTS)
        self.subscribe_stream(JointState, "human/joint_states", self._attend, batched=True)

    def _attend(self, frame: JointState) -> None:
        with self.health.frame():
            time, angles = to_seconds(frame.header.stamp), message_angles(frame)[self._columns]
            for stroke in self._segmenter.update(time, angles):
                message = Segment(
                    header=to_header(time, HUMAN_PELVIS),
                    start=to_stamp(stroke.start),
                    end=to_stamp(stroke.end),
                    joints=stroke.joints,
                    peak_speed=stroke.peak_speed,
                )
                self._segments.publish(message)


def main() -> None:
    """Run the node until it is stopped."""
    spin(Attention)


if __name__ == "__main__":
    main()
