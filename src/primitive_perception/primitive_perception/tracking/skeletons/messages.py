"""The people in one message. It may be rclpy's or a bag's: only its fields are used."""

from __future__ import annotations

from collections import defaultdict
from typing import Any

import numpy as np

from primitive_core.transform_tree import pose_matrix
from primitive_perception.tracking.skeletons import drivers, rep155
from primitive_perception.tracking.skeletons.skeleton_frame import (
    MAX_POINTS,
    SkeletonFrame,
    seconds,
    stamped_frame,
    xyz,
)

BODY_POINTS = "primitive_msgs/msg/BodyPoints"
JOINT_STATE = "sensor_msgs/msg/JointState"
POSE_ARRAY = "geometry_msgs/msg/PoseArray"
MARKER_ARRAY = "visualization_msgs/msg/MarkerArray"
POSE = "geometry_msgs/msg/PoseStamped"
TRANSFORMS = "tf2_msgs/msg/TFMessage"

_ADD = 0
_SINGLES, _LISTS = (1, 2), (6, 7, 8)  # cube and sphere; cube list, sphere list and points
_IDS_PER_BODY = 100  # Azure Kinect's driver numbers a marker 100 × body + joint


def _body_points(message: Any) -> list[SkeletonFrame]:
    if not len(message.names) == len(message.points) <= MAX_POINTS:
        return []
    points = dict(zip(message.names, map(xyz, message.points), strict=True))
    return [stamped_frame(message.header, "", points)]


def _rep155_body(message: Any) -> list[SkeletonFrame]:
    suffix = rep155.body_suffix(message.name)
    if suffix is None or len(message.name) != len(message.position):
        return []
    names = (name.removesuffix(suffix) for name in message.name)
    points = rep155.landmarks(dict(zip(names, message.position, strict=True)))
    return [SkeletonFrame(seconds(message.header), suffix[1:], points)]


def _poses(message: Any) -> list[SkeletonFrame]:
    if not 0 < len(message.poses) <= MAX_POINTS:
        return []
    points = {str(number): xyz(pose.position) for number, pose in enumerate(message.poses)}
    return [stamped_frame(message.header, "", points)]


def _markers(message: Any) -> list[SkeletonFrame]:
    """A marker for each joint, or else a list marker for each person. Lines are passed over."""
    shown = [marker for marker in message.markers[:MAX_POINTS] if marker.action == _ADD]
    singles = [marker for marker in shown if marker.type in _SINGLES]
    lists = [m for m in shown if m.type in _LISTS and 0 < len(m.points) <= MAX_POINTS]
    if len(singles) < max((len(marker.points) for marker in lists), default=1):
        return [_listed(marker) for marker in lists]
    named_by_space = len({marker.ns for marker in singles}) == len(singles)
    people: dict[str, dict[str, Any]] = defaultdict(dict)
    for marker in singles:
        body, number = divmod(marker.id, _IDS_PER_BODY)
        if named_by_space:
            person, name = "", marker.ns
        else:
            person, name = _person(marker.ns, body), marker.text or str(number)
        people[person][name] = xyz(marker.pose.position)
    return [stamped_frame(singles[0].header, *entry) for entry in people.items()]


def _listed(marker: Any) -> SkeletonFrame:
    pose = pose_matrix(marker.pose.position, marker.pose.orientation)
    with np.errstate(all="ignore"):
        positions = np.array(list(map(xyz, marker.points))) @ pose[:3, :3].T + pose[:3, 3]
    points = {str(number): position for number, position in enumerate(positions)}
    return stamped_frame(marker.header, _person(marker.ns, marker.id), points)


def _person(space: str, number: int) -> str:
    return f"{space}/{number}" if space else str(number)


#: For each type that holds whole people, the people in a message. The surest types are first.
DECODERS = {
    BODY_POINTS: _body_points,
    JOINT_STATE: _rep155_body,
    **drivers.DECODERS,
    MARKER_ARRAY: _markers,
    POSE_ARRAY: _poses,
}
#: Every type that can hold a person. With the last two, it takes many messages to make a frame.
SKELETON_TYPES = (*DECODERS, TRANSFORMS, POSE)
