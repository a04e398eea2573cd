"""From the bytes of a stored message to an object with the message's fields."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Any

from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosbags.typesys.store import Typestore

from primitive_core.errors import InputError
from primitive_io.bags.definitions import DEFINITIONS
from primitive_io.bags.storage import Topic
from primitive_perception.tracking.skeletons import drivers

_LONG_ARRAY = re.compile(r"\[\d{4,}\]")  # rosbags would compile a line for each element
_LONGEST_DEFINITION = 2**16


def decode_all(stored: Iterable[tuple[Topic, int, bytes]]) -> Iterator[tuple[float, Topic, Any]]:
    """Decode the messages of one topic.

    Args:
        stored: Each message's topic, time of recording in nanoseconds, and serialised bytes.

    Yields:
        Its time of recording in seconds, its topic, and the message.

    Raises:
        InputError: A message is damaged. The error gives its number.
    """
    for number, (topic, time, data) in enumerate(stored, 1):
        try:
            message = decode(topic, data)
        except Exception:  # damaged bytes raise every kind
            raise InputError(f"message {number} of {topic.name} is no valid {topic.type}") from None
        yield time * 1e-9, topic, message


def decode(topic: Topic, data: bytes) -> Any:
    """Decode one message.

    A driver's types change between its versions, so the bag's own definition is used if it has one.

    Args:
        topic: The message's topic.
        data: Its serialised bytes.
    """
    own = _own_types(topic) if topic.definition and topic.type in drivers.DECODERS else None
    if topic.ros1:
        return (own or _types(Stores.ROS1_NOETIC)).deserialize_ros1(data, topic.type)
    try:
        return _decode_cdr(own or _types(Stores.ROS2_JAZZY), topic.type, data)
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
    known: dict[str, Any] = {}
    for name in DEFINITIONS.keys() - types.types.keys():
        known |= get_types_from_msg(DEFINITIONS[name], name)
    types.register(known)
    return types


@lru_cache(maxsize=16)
def _own_types(topic: Topic) -> Typestore | None:
    if len(topic.definition) > _LONGEST_DEFINITION or _LONG_ARRAY.search(topic.definition):
        return None
    types = get_typestore(Stores.ROS1_NOETIC if topic.ros1 else Stores.ROS2_JAZZY)
    defined = get_types_from_msg(topic.definition, topic.type)
    types.register({name: fields for name, fields in defined.items() if name not in types.types})
    return types
