"""Writing a rosbag2 (MCAP) that carries its own message definitions."""

from __future__ import annotations

import importlib
import inspect
import os
import secrets
import shutil
import sys
from collections import Counter
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
import yaml
from mcap.writer import CompressionType, Writer
from rosbags.typesys import Stores, get_types_from_msg, get_typestore
from rosidl_parser.definition import NamespacedType
from sensor_msgs.msg import JointState

from primitive_core.errors import InputError
from primitive_core.files import PathLike, write_atomically
from primitive_core.motion import Motion
from primitive_ros.nodes.stamps import HUMAN_PELVIS, to_header

_ANGLES = "/human/joint_states"
_LATEST_STAMP = 2**31 - 1  # seconds


def check_new_bag(path: PathLike) -> Path:
    """Check that a bag can be created.

    Args:
        path: The bag's folder, which must not exist yet.

    Returns:
        The same path.
    """
    path = Path(path)
    if os.path.lexists(path):
        raise InputError(f"{path}: already exists; a bag is never overwritten, so name a new one")
    if not path.parent.is_dir():
        raise InputError(f"{path}: cannot write: there is no folder {path.parent}")
    if not os.access(path.parent, os.W_OK | os.X_OK):
        raise InputError(f"{path}: cannot write: Permission denied")
    return path


class BagWriter:
    """A new bag folder. If the process is killed, everything up to the last `flush` is readable.

    Args:
        path: The folder, which must not exist yet.
        stem: Of the storage file's name. By default, the folder's name.
    """

    def __init__(self, path: PathLike, stem: str = "") -> None:
        self.path = check_new_bag(path)
        self._file_name = f"{stem or self.path.name}_0.mcap"
        try:
            self.path.mkdir()
            self._file = (self.path / self._file_name).open("xb")
        except OSError as error:
            raise InputError(f"{path}: cannot write: {error.strerror}") from None
        self._mcap = Writer(self._file, compression=CompressionType.ZSTD)
        self._mcap.start(profile="ros2")
        self.types = get_typestore(Stores.EMPTY)
        self._channels: dict[str, int] = {}
        self._topics: list[dict[str, str]] = []
        self._counts: Counter[str] = Counter()
        self._first, self._last = sys.maxsize, 0

    def add_topic(self, topic: str, kind: type) -> None:
        """Declare a topic, before its first message.

        Args:
            topic: Its absolute name.
            kind: Its message class.
        """
        name, text = _type_name(kind), _definition(kind)
        self.types.register(get_types_from_msg(text, name))
        digest = self.types.hash_rihs01(name)
        schema = self._mcap.register_schema(name, "ros2msg", text.encode())
        details = {"offered_qos_profiles": "", "topic_type_hash": digest}
        self._channels[topic] = self._mcap.register_channel(topic, "cdr", schema, details)
        self._topics.append(
            {
                "name": topic,
                "type": name,
                "serialization_format": "cdr",
                "offered_qos_profiles": "",
                "type_description_hash": digest,
            }
        )

    def write(self, topic: str, nanoseconds: int, data: bytes) -> None:
        """Append one message.

        Args:
            topic: A topic that has been added.
            nanoseconds: When it was recorded, since the epoch.
            data: The message, serialised as CDR.
        """
        self._guarded(self._mcap.add_message, self._channels[topic], nanoseconds, data, nanoseconds)
        self._counts[topic] += 1
        self._first, self._last = min(self._first, nanoseconds), max(self._last, nanoseconds)

    def flush(self) -> None:
        """Make everything so far readable."""
        self._guarded(self._mcap.flush)
        write_atomically(self.path / "metadata.yaml", self._metadata())

    def close(self) -> None:
        """Write the index, and close the file."""
        self.flush()
        self._guarded(self._mcap.finish)
        self._guarded(self._file.close)

    def _guarded(self, action: Any, *arguments: Any) -> None:
        try:
            action(*arguments)
        except OSError as error:
            raise InputError(f"{self.path}: cannot write: {error.strerror}") from None

    def _metadata(self) -> bytes:
        def extent() -> dict[str, Any]:
            return {
                "starting_time": {"nanoseconds_since_epoch": min(self._first, self._last)},
                "duration": {"nanoseconds": max(self._last - self._first, 0)},
                "message_count": self._counts.total(),
            }

        information = {
            "version": 8,
            "storage_identifier": "mcap",
            **extent(),
            "topics_with_message_count": [
                {"topic_metadata": topic, "message_count": self._counts[topic["name"]]}
                for topic in self._topics
            ],
            "compression_format": "",
            "compression_mode": "",
            "relative_file_paths": [self._file_name],
            "files": [{"path": self._file_name, **extent()}],
            "custom_data": None,
            "ros_distro": os.environ.get("ROS_DISTRO", ""),
        }
        content = {"rosbag2_bagfile_information": information}
        return yaml.safe_dump(content, sort_keys=False).encode()


def write_motion_bag(path: PathLike, motion: Motion) -> None:
    """Write a bag of a person's angles on /human/joint_states, whole or not at all.

    Args:
        path: The bag's folder, which must not exist yet.
        motion: Its times become the messages' stamps.
    """
    path = check_new_bag(path)
    if max(abs(motion.times[0]), abs(motion.times[-1])) > _LATEST_STAMP:
        raise InputError(f"{path}: a ROS time stamp cannot hold {motion.times[-1]:.0f} seconds")
    partial = path.with_name(f".{path.name[:200]}.{secrets.token_hex(4)}.partial")
    start = min(float(motion.times[0]), 0.0)  # a bag's own clock cannot be negative
    try:
        bag = BagWriter(partial, stem=path.name)
        bag.add_topic(_ANGLES, JointState)
        for time, angles in zip(motion.times.tolist(), motion.angles, strict=True):
            message = SimpleNamespace(
                header=to_header(time, HUMAN_PELVIS),
                name=motion.joints,
                position=np.ascontiguousarray(angles),
                velocity=np.empty(0),
                effort=np.empty(0),
            )
            # rclpy's serialiser appends stray bytes, for which other readers refuse the message.
            data = bag.types.serialize_cdr(message, _type_name(JointState))
            bag.write(_ANGLES, round((time - start) * 1e9), bytes(data))
        bag.close()
        partial.rename(check_new_bag(path))
    finally:
        shutil.rmtree(partial, ignore_errors=True)


def _type_name(kind: type) -> str:
    return f"{kind.__module__.partition('.')[0]}/msg/{kind.__name__}"


def _definition(kind: type) -> str:
    """The installed `.msg` text of a type and of every type within it, joined as rosbag2 does."""
    kinds = [kind]
    for outer in kinds:
        for slot in outer.SLOT_TYPES:  # type: ignore[attr-defined]
            field = getattr(slot, "value_type", slot)
            if isinstance(field, NamespacedType):
                inner = getattr(importlib.import_module(".".join(field.namespaces)), field.name)
                kinds += [inner] * (inner not in kinds)
    heads = [f"{'=' * 80}\nMSG: {_type_name(k).replace('/msg/', '/')}\n" for k in kinds[1:]]
    return "\n".join(head + _msg_text(k) for head, k in zip(["", *heads], kinds, strict=True))


def _msg_text(kind: type) -> str:
    """From the prefix that holds the type's module, or else from the ament index."""
    file = f"share/{_type_name(kind)}.msg"
    indexed = filter(None, os.environ.get("AMENT_PREFIX_PATH", "").split(os.pathsep))
    for prefix in (*Path(inspect.getfile(kind)).parents, *map(Path, indexed)):
        if (prefix / file).is_file():
            return (prefix / file).read_text(encoding="utf-8")
    raise FileNotFoundError(f"{file} is missing from this installation")
