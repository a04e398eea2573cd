"""The person in the pictures of a bag."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from functools import partial
from pathlib import Path
from typing import Any

from primitive_core.errors import InputError
from primitive_io.bags.decoding import decode_all
from primitive_io.bags.layout import storage_files
from primitive_io.bags.storage import Topic, stored_messages
from primitive_io.capture import Capture
from primitive_io.pictures import Timed, read_pictures
from primitive_perception.tracking.camera.messages import PICTURE_TYPES, is_colour, picture_of
from primitive_perception.tracking.skeletons.skeleton_frame import seconds


def read_bag_pictures(path: Path, types: Mapping[str, str], mirrored: bool) -> Capture | None:
    """Track the person on the bag's one colour topic.

    Args:
        path: The bag.
        types: The type of each topic that may be used, by its name.
        mirrored: The pictures are mirror images.

    Returns:
        None if none of the topics holds pictures.
    """
    topics = [name for name, kind in types.items() if kind in PICTURE_TYPES]
    if len(topics) > 1:
        firsts = {name: next(_messages(path, name), None) for name in topics}
        topics = [name for name, first in firsts.items() if first and is_colour(first[2])]
        # image_transport publishes the same pictures again under the raw topic's name.
        topics = [name for name in topics if name.rpartition("/")[0] not in topics]
        topics = [name for name in topics if "color" in name or "rgb" in name] or topics
    if len(topics) > 1:
        raise InputError(f"several topics hold pictures; choose with --topic: {', '.join(topics)}")
    if not topics:
        return None
    [topic] = topics
    capture = read_pictures(f"bag {topic}", storage_files(path), _pictures(path, topic), mirrored)
    capture.format, capture.notes["topic"] = "bag", f"{topic} ({types[topic]})"
    return capture


def _pictures(path: Path, topic: str) -> Iterator[Timed]:
    for recorded, _, message in _messages(path, topic):
        yield seconds(message.header) or recorded, partial(picture_of, message)


def _messages(path: Path, name: str) -> Iterator[tuple[float, Topic, Any]]:
    return decode_all(stored_messages(path, lambda t: t.name.lstrip("/") == name.lstrip("/")))
