"""The people in the messages that trackers' drivers define for themselves. See docs/bags.md."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from primitive_perception.tracking.skeletons.skeleton_frame import (
    MAX_POINTS,
    SkeletonFrame,
    stamped_frame,
    xyz,
)


def _numbered(text: str) -> dict[int, str]:
    """`<` is left and `>` is right. `.` is a point that the human model does without."""
    names = text.replace("<", "left_").replace(">", "right_").split()
    return {number: name for number, name in enumerate(names) if name != "."}


_ZED_BODY = (
    "pelvis . . . neck nose <eye >eye <ear >ear . . <shoulder >shoulder <elbow >elbow "
    "<wrist >wrist <hip >hip <knee >knee <ankle >ankle <toe >toe . . . ."
)
#: By `body_format`: the ZED SDK's BODY_18, BODY_34, BODY_38, and BODY_70 without its fingers.
_ZED_KEYPOINTS = {
    0: _numbered(
        "nose neck >shoulder >elbow >wrist <shoulder <elbow <wrist "
        ">hip >knee >ankle <hip <knee <ankle >eye <eye >ear <ear"
    ),
    1: _numbered(
        "pelvis . . neck . <shoulder <elbow <wrist <hand . <thumb . >shoulder >elbow >wrist >hand "
        ". >thumb <hip <knee <ankle <toe >hip >knee >ankle >toe head nose <eye <ear >eye >ear"
    ),
    2: _numbered(f"{_ZED_BODY} <thumb >thumb <index >index . . <pinky >pinky"),
    3: _numbered(_ZED_BODY),
}
_ZED_LOST = (2, 3)  # tracking states: searching for a hidden body, and about to forget it


def _zed_bodies(message: Any) -> list[SkeletonFrame]:
    people = []
    for place, body in enumerate(message.objects[:MAX_POINTS]):
        if body.skeleton_available and body.tracking_state not in _ZED_LOST:
            keypoints = body.skeleton_3d.keypoints
            names = _ZED_KEYPOINTS.get(getattr(body, "body_format", 0), {})
            points = {name: keypoints[i].kp for i, name in names.items() if i < len(keypoints)}
            person = body.label_id if body.label_id >= 0 else place
            people.append(stamped_frame(message.header, str(person), points))
    return people


def _mocap_markers(message: Any) -> list[SkeletonFrame]:
    """Vicon's driver lists one subject after another, without saying whose a marker is."""
    people: list[dict[str, Any]] = [{}]
    for marker in message.markers[:MAX_POINTS]:
        name = marker.marker_name or str(marker.marker_index)
        if name in people[-1]:
            people.append({})
        people[-1][name] = xyz(marker.translation)
    return [stamped_frame(message.header, str(n), at) for n, at in enumerate(people, 1) if at]


def _mocap_rigid_bodies(message: Any) -> list[SkeletonFrame]:
    points = {}
    for body in message.rigidbodies[:MAX_POINTS]:
        subject, _, segment = body.rigid_body_name.partition(".")  # Vicon names an object twice
        points[segment if segment == subject else body.rigid_body_name] = xyz(body.pose.position)
    return [stamped_frame(message.header, "", points)] if points else []


def _xsens_links(message: Any) -> list[SkeletonFrame]:
    """Each segment's header names the segment. The ROS 1 driver has no header for the whole."""
    states = message.states[:MAX_POINTS]
    if not states:
        return []
    points = {state.header.frame_id: xyz(state.pose.position) for state in states}
    if hasattr(message, "header"):
        return [stamped_frame(message.header, "", points)]
    return [stamped_frame(states[0].header, "", points)._replace(frame_id="")]


#: By type, under its package's present name and any earlier one.
DECODERS: dict[str, Callable[[Any], list[SkeletonFrame]]] = {
    "zed_msgs/msg/ObjectsStamped": _zed_bodies,
    "zed_interfaces/msg/ObjectsStamped": _zed_bodies,
    "xsens_mvn_msgs/msg/LinkStateArray": _xsens_links,
    "xsens_mvn_ros_msgs/msg/LinkStateArray": _xsens_links,
    "mocap4r2_msgs/msg/Markers": _mocap_markers,
    "mocap_msgs/msg/Markers": _mocap_markers,
    "mocap4r2_msgs/msg/RigidBodies": _mocap_rigid_bodies,
    "mocap_msgs/msg/RigidBodies": _mocap_rigid_bodies,
}
