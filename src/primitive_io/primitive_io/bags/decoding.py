"""From the bytes of a skeleton message to an object with the message's fields."""

from functools import cache
from typing import Any

from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from primitive_io.bags.storage import Topic
from primitive_perception.tracking.skeletons.messages import BODY_POINTS, TRANSFORMS

_MORE_TYPES = {
    BODY_POINTS: "std_msgs/Header header\nstring[] names\ngeometry_msgs/Point[] points",
    TRANSFORMS: "geometry_msgs/TransformStamped[] transforms",
    "tf/msg/tfMessage": "geometry_msgs/TransformStamped[] transforms",
}


def decode(topic: Topic, data: bytes) -> Any:
    """Bags before Iron hold no definitions, so the standard ones are used for every bag."""
    if topic.ros1:
        return _types(Stores.ROS1_NOETIC).deserialize_ros1(data, topic.type)
    try:
        return _decode_cdr(_types(Stores.ROS2_JAZZY), topic.type, data)
    except Exception:  # Marker gained fields in Humble
        return _types(Stores.ROS2_FOXY).deserialize_cdr(data, topic.type)


def _decode_cdr(types: Typestore, kind: str, data: bytes) -> Any:
    """Unlike `deserialize_cdr`, this allows the stray bytes that rclpy's serialiser appends."""
    definition = types.get_msgdef(kind)
    read = {b"\0\0": definition.deserialize_cdr_be, b"\0\1": definition.deserialize_cdr_le}
    message, used = read[data[:2]](data[4:], 0, definition.cls, types)
    if used + 4 > len(data):
        raise ValueError("the message is cut short")
    return message


@cache
def _types(distribution: Stores) -> Typestore:
    types = get_typestore(distribution)
    for name, text in _MORE_TYPES.items():
        if name not in types.types:
            types.register(get_types_from_msg(text, name))
    return types
