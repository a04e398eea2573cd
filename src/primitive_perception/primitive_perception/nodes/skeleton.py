"""Finds a live skeleton among the standard message types, and passes it on to human/points."""

import importlib
import math
import re
import time
from functools import partial
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.qos import QoSProfile
from rclpy.serialization import deserialize_message
from std_msgs.msg import String

from primitive_core import human
from primitive_core.errors import InputError
from primitive_msgs.msg import BodyPoints
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.skeletons.following import GONE_AFTER, Follower
from primitive_perception.tracking.skeletons.messages import DECODERS, JOINT_STATE, TRANSFORMS
from primitive_perception.tracking.skeletons.transforms import TransformSkeletons
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin

_SEARCH_PERIOD = 0.2
_RETRY = 2.0  # seconds for which a topic that held no person is left undecoded
_SHARE = 0.1  # of the time that may go to decoding a topic on which nobody is seen
_REP155_BODY = re.compile(r".*/humans/bodies/[^/]+/joint_states")
_STATIC_TRANSFORMS = QoSProfile(depth=100, durability=qos.LATCHED.durability)


class Skeleton(Node):
    def __init__(self) -> None:
        super().__init__("skeleton")
        mapping = self.parameter("mapping", "", "Mapping file: which points are which landmarks.")
        up = self.parameter("up", "", "The tracker's axis that points up. Empty to infer it.")
        person = self.parameter("person", "", "Whom to follow. Empty for the first who is seen.")
        self._options = ReadOptions(mapping or None, up=up or None, person=person or None)
        Follower(self._options)  # a bad mapping file is refused now, not when a tracker appears
        topic = self.parameter("topic", "", "The tracker's topic. Empty to find it, unless on TF.")
        try:
            self._topic = topic and self.resolve_topic_name(topic)
        except (InvalidTopicNameException, RuntimeError):
            raise InputError(f"{topic!r} is not the name of a ROS topic") from None

        self._output = self.create_publisher(BodyPoints, "human/points", qos.STREAM)
        self._followers: dict[str, Follower] = {}
        self._resting: dict[str, float] = {}
        self._current, self._last_frame = "", -math.inf
        self._superseded = False
        self._tree: TransformSkeletons | None = None
        self.wall_timer(_SEARCH_PERIOD, self._search)

    def _search(self) -> None:
        # A source that speaks the graph's own topics needs no second voice beside it.
        self._superseded = not self._topic and (
            self.count_publishers(self._output.topic_name) > 1
            or self.count_publishers(self.resolve_topic_name("human/joint_states")) > 1
        )
        offered = {
            topic: kinds[0]
            for topic, kinds in self.get_topic_names_and_types()
            if self._is_candidate(topic, kinds[0]) and self.count_publishers(topic)
        }
        for topic in offered.keys() - self._followers.keys():
            self._listen(topic, offered[topic])
        for subscription in list(self.subscriptions):
            topic = subscription.topic_name
            if topic in self._followers and topic not in offered:
                del self._followers[topic], self._resting[topic]
                self.destroy_subscription(subscription)
        following = time.monotonic() - self._last_frame < GONE_AFTER
        self.health.values["following"] = self._current if following else ""
        self.health.condition("no person on the topic", bool(self._topic) and not following)

    def _is_candidate(self, topic: str, kind: str) -> bool:
        if self._topic:
            return topic == self._topic != self._output.topic_name
        ours = topic.endswith("/human/points")
        if ours or not topic.startswith(self.get_namespace().rstrip("/") + "/"):
            return False
        return bool(_REP155_BODY.fullmatch(topic)) if kind == JOINT_STATE else kind in DECODERS

    def _listen(self, topic: str, kind: str) -> None:
        if kind not in (*DECODERS, TRANSFORMS):
            raise InputError(f"{topic} carries {kind}, which is no skeleton; see docs/bags.md")
        package, _, name = kind.split("/")
        try:
            message_type = getattr(importlib.import_module(f"{package}.msg"), name)
        except ImportError:
            raise InputError(
                f"{topic} carries {kind}, and {package} is not installed: PyPI has no wheel of it. "
                "Use a ROS 2 install, or give a bag of the topic as the source"
            ) from None
        if kind == TRANSFORMS and self._tree is None:
            self._tree = tree = TransformSkeletons()
            self.create_subscription(
                message_type,
                f"{topic}_static",
                lambda message: list(tree.update(message.transforms, static=True)),
                _STATIC_TRANSFORMS,
            )
            self.create_subscription(
                String, "robot_description", lambda urdf: tree.ignore_robot(urdf.data), qos.LATCHED
            )
        self._followers[topic], self._resting[topic] = Follower(self._options), -math.inf
        hear = partial(self._hear, topic, kind, message_type)
        self.subscribe_stream(message_type, topic, hear, raw=True)

    def _hear(self, topic: str, kind: str, message_type: Any, data: bytes) -> None:
        now = time.monotonic()
        taken = topic != self._current and now - self._last_frame < GONE_AFTER
        if self._superseded or taken or now < self._resting.get(topic, math.inf):
            return
        with self.health.frame():
            message, follower = deserialize_message(data, message_type), self._followers[topic]
            if self._tree and kind == TRANSFORMS:
                skeletons = list(self._tree.update(message.transforms))
            else:
                skeletons = DECODERS[kind](message)
            for stamp, landmarks in follower.update(skeletons, now):
                if topic != self._current:
                    self.get_logger().info(f"following the person on {topic}")
                self._current, self._last_frame = topic, now
                self._output.publish(points_message(stamp, human.LANDMARKS, landmarks))
        if not (skeletons or self._topic):  # a map or a path must not cost a whole core
            self._resting[topic] = now + (time.monotonic() - now) / _SHARE
        if follower.problem:
            self.get_logger().warning(f"{topic}: {follower.problem}", throttle_duration_sec=30)
            follower.problem, self._resting[topic] = "", now + _RETRY * (not self._topic)


def main() -> None:
    spin(Skeleton)


if __name__ == "__main__":
    main()
