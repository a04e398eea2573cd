"""Which topics may hold a person, and the people in their messages, for bags and live alike."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from primitive_perception.tracking.skeletons.messages import (
    DECODERS,
    POSE,
    SKELETON_TYPES,
    TRANSFORMS,
)
from primitive_perception.tracking.skeletons.pose_topics import (
    FEWEST_TOPICS,
    PoseSkeleton,
    split_pose_topic,
)
from primitive_perception.tracking.skeletons.skeleton_frame import SkeletonFrame
from primitive_perception.tracking.skeletons.transforms import TransformSkeletons


def source_name(topic: str, kind: str) -> str:
    """What `--topic` calls the source of a `topic` of the type `kind`: itself, or its group."""
    return split_pose_topic(topic)[0] if kind == POSE else topic


def find_sources(types: Mapping[str, str]) -> dict[str, list[str]]:
    """Group the topics that may hold a person.

    Args:
        types: Each topic's type, as `package/msg/Name`, by its absolute name.

    Returns:
        The topics of each source, by its name. All but a group of poses have one.
    """
    single, groups = {}, defaultdict(list)
    for topic, kind in types.items():
        if kind == POSE:
            groups[source_name(topic, kind)].append(topic)
        elif kind in SKELETON_TYPES:
            single[topic] = [topic]
    return {
        name: topics for name, topics in groups.items() if len(topics) >= FEWEST_TOPICS
    } | single


class SkeletonReader:
    """Turns one source's messages into skeleton frames.

    Args:
        kind: Their type, which is one of `SKELETON_TYPES`.

    Attributes:
        tree: For TF, what /tf_static and robot_description are to be given to.
    """

    def __init__(self, kind: str) -> None:
        self._kind, self._poses = kind, PoseSkeleton()
        self.tree = TransformSkeletons()

    def read(self, topic: str, message: Any, arrival: float) -> list[SkeletonFrame]:
        """Take one message, and return the frames that it holds or completes.

        Args:
            topic: The topic that it came on.
            message: From rclpy or from a bag.
            arrival: When it came or was recorded, in seconds.
        """
        if self._kind == TRANSFORMS:
            return list(self.tree.update(message.transforms))
        if self._kind == POSE:
            return self._poses.update(split_pose_topic(topic)[1], message, arrival)
        return DECODERS[self._kind](message)

    def finish(self) -> list[SkeletonFrame]:
        """The frames that no later message will complete."""
        return [*self.tree.finish(), *self._poses.finish()]
