"""Finds a live skeleton among the known message types, and passes it on to human/points."""

import importlib
import math
import re
import time
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from rclpy.exceptions import InvalidTopicNameException
from rclpy.serialization import deserialize_message
from std_msgs.msg import String

from primitive_core import human
from primitive_core.errors import InputError
from primitive_msgs.msg import BodyPoints
from primitive_perception.tracking.camera.messages import PICTURE_TYPES
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.skeletons.following import GONE_AFTER, Follower
from primitive_perception.tracking.skeletons.messages import (
    JOINT_STATE,
    POSE,
    SKELETON_TYPES,
    TRANSFORMS,
)
from primitive_perception.tracking.skeletons.sources import SkeletonReader, find_sources
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import HUMAN_WORLD

_SEARCH_PERIOD = 0.2
_RETRY = 2.0  # seconds for which a topic that held no person is left undecoded
_SHARE = 0.1  # of the time that may go to decoding a topic on which nobody is seen
_COMPLAINT_DELAY = 5.0  # seconds with nobody followed before it is logged, and between two logs
_MOST_LISTED = 30  # topics
_REP155_BODY = re.compile(r".*/humans/bodies/[^/]+/joint_states")
#: Types that say nothing about a tracker, such as those of the graph's own topics.
_UNLISTED = re.compile(
    r"(action|diagnostic|rosgraph|std|trajectory)_msgs/|rcl_interfaces/|primitive_msgs/(?!.*Points)"
)


@dataclass
class _Source:
    """A topic, or a group of pose topics. `kind` is None if its package is not installed."""

    type_name: str
    kind: Any
    reader: SkeletonReader
    follower: Follower
    topics: set[str] = field(default_factory=set)
    resting_until: float = -math.inf
    problem: str = "no person so far"


class Skeleton(Node):
    """Follows one person on one source at a time, and says so when it follows nobody."""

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
        self._sources: dict[str, _Source] = {}
        self._current, self._last_frame = "", -math.inf
        self._superseded = False
        self._complaint, self._quiet_since = "", time.monotonic()
        self.wall_timer(_SEARCH_PERIOD, self._search)

    def _search(self) -> None:
        # A source that speaks the graph's own topics needs no second voice beside it.
        own = self._output.topic_name, self.resolve_topic_name("human/joint_states")
        self._superseded = not self._topic and max(map(self.count_publishers, own)) > 1
        types = {
            topic: kinds[0]
            for topic, kinds in self.get_topic_names_and_types()
            if topic not in own and self.count_publishers(topic)
        }
        if types.get(self._topic) in PICTURE_TYPES:  # the camera node takes it
            self._superseded = True
        elif types.get(self._topic, POSE) not in SKELETON_TYPES:
            raise InputError(
                f"{self._topic} carries {types[self._topic]}, which is no skeleton; "
                "see docs/bags.md"
            )
        offered = {
            name: topics
            for name, topics in find_sources(types).items()
            if self._is_candidate(name, types[topics[0]])
        }
        for name in self._sources.keys() - offered.keys():
            self._forget(self._sources.pop(name))
        for name, topics in offered.items():
            self._listen(name, topics, types[topics[0]])
        self._report_following(types)

    def _is_candidate(self, name: str, type_name: str) -> bool:
        if self._topic:
            return name == self._topic
        inside = f"{name}/".startswith(self.get_namespace().rstrip("/") + "/")
        if not inside or name.endswith("/human/points") or type_name == TRANSFORMS:
            return False
        return type_name != JOINT_STATE or bool(_REP155_BODY.fullmatch(name))

    def _listen(self, name: str, topics: list[str], type_name: str) -> None:
        if name not in self._sources:
            self._sources[name] = self._open(name, type_name)
        source = self._sources[name]
        for topic in set(topics) - source.topics:
            source.topics.add(topic)
            if source.kind:
                hear = partial(self._hear, name, source, topic)
                self.subscribe_stream(source.kind, topic, hear, raw=True)

    def _open(self, name: str, type_name: str) -> _Source:
        source = _Source(type_name, None, SkeletonReader(type_name), Follower(self._options))
        package, _, class_name = type_name.split("/")
        try:
            source.kind = getattr(importlib.import_module(f"{package}.msg"), class_name)
        except ImportError:
            source.problem = (
                f"{package} is not installed here. Use the colcon install with that package "
                "sourced, or give a bag of the topic as the source"
            )
            if self._topic:
                raise InputError(f"{name} carries {type_name}, but {source.problem}") from None
        if type_name == TRANSFORMS:
            tree = source.reader.tree
            for kind, topic, hear in (
                (source.kind, f"{name}_static", lambda m: list(tree.update(m.transforms, True))),
                (String, "robot_description", lambda urdf: tree.ignore_robot(urdf.data)),
            ):
                source.topics.add(
                    self.create_subscription(kind, topic, hear, qos.TF_STATIC).topic_name
                )
        return source

    def _forget(self, source: _Source) -> None:
        for subscription in list(self.subscriptions):
            if subscription.topic_name in source.topics:
                self.destroy_subscription(subscription)

    def _hear(self, name: str, source: _Source, topic: str, data: bytes) -> None:
        now, follower = time.monotonic(), source.follower
        taken = name != self._current and now - self._last_frame < GONE_AFTER
        if self._superseded or taken or now < source.resting_until:
            return
        with self.health.frame():
            skeletons = source.reader.read(topic, deserialize_message(data, source.kind), now)
            for stamp, landmarks in follower.update(skeletons, now):
                if name != self._current or self._complaint:
                    self.get_logger().info(f"following the person on {name}")
                self._current, self._last_frame, self._complaint = name, now, ""
                source.problem = "the person has gone"
                frame = follower.frame_id or HUMAN_WORLD
                self._output.publish(points_message(stamp, human.TRACKED, landmarks, frame))
        if not (skeletons or self._topic or source.type_name == POSE):
            # A map or a path must not cost a whole core.
            source.resting_until = now + (time.monotonic() - now) / _SHARE
        if follower.problem:
            source.problem, follower.problem = follower.problem, ""
            source.resting_until = now + _RETRY * (not self._topic)

    def _report_following(self, types: dict[str, str]) -> None:
        now = time.monotonic()
        following = now - self._last_frame < GONE_AFTER
        idle = not (following or self._superseded)
        self.health.values["following"] = self._current if following else ""
        self.health.values["topics seen"] = seen = self._describe(types) if idle else ""
        what = "no person on the topic" if self._topic else "nothing is being followed"
        self.health.condition(what, idle)
        if not idle:
            self._quiet_since = now
        elif now - self._quiet_since > _COMPLAINT_DELAY and seen != self._complaint:
            self._complaint, self._quiet_since = seen, now
            where = f" on {self._topic}" if self._topic else ""
            self.get_logger().warning(f"nothing is being followed{where}. Topics seen: {seen}")

    def _describe(self, types: dict[str, str]) -> str:
        """The sources that are listened to, each with its problem, and then the other topics."""
        entries = [f"{name} ({s.type_name}: {s.problem})" for name, s in self._sources.items()]
        heard = {topic for source in self._sources.values() for topic in source.topics}
        for topic, type_name in sorted(types.items()):
            if topic not in heard and not _UNLISTED.match(type_name):
                unasked = type_name in (TRANSFORMS, *PICTURE_TYPES) and not topic.endswith(
                    "_static"
                )
                advice = f": to follow it, give --topic {topic}" * unasked
                entries.append(f"{topic} ({type_name}{advice})")
        return "; ".join(entries[:_MOST_LISTED]) + "; ..." * (len(entries) > _MOST_LISTED) or "none"


def main() -> None:
    spin(Skeleton)


if __name__ == "__main__":
    main()
