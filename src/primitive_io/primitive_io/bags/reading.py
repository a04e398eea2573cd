"""Finding the person in a bag. See docs/bags.md."""

from __future__ import annotations

import heapq
import re
from collections import defaultdict
from collections.abc import Iterator
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from primitive_core import human
from primitive_core.errors import InputError, unknown_name
from primitive_io.bags.decoding import decode_all
from primitive_io.bags.pictures import read_bag_pictures
from primitive_io.bags.series import Series, one_person
from primitive_io.bags.storage import Topic, stored_messages
from primitive_io.capture import Capture
from primitive_perception.tracking.naming.numbering import find_orders
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.skeletons import rep155
from primitive_perception.tracking.skeletons.messages import (
    JOINT_STATE,
    SKELETON_TYPES,
    TRANSFORMS,
)
from primitive_perception.tracking.skeletons.skeleton_frame import SkeletonFrame, seconds
from primitive_perception.tracking.skeletons.sources import (
    SkeletonReader,
    find_sources,
    source_name,
)
from primitive_perception.tracking.skeletons.transforms import TransformSkeletons

MAX_BYTES = 2**30  # of all the messages that might hold a person
_PER_MESSAGE = 150  # bytes that keeping one costs, besides its own

_ARM = re.compile("elb|arm|wri", re.I)
Messages = dict[Topic, list[tuple[int, bytes]]]


def read_bag(path: Path, options: ReadOptions) -> Capture:
    """Read the one topic that holds a person, trying types in the order of `SKELETON_TYPES`.

    Args:
        path: A bag's folder, or one file.
        options: `topic` and `person` choose, where there are several.
    """
    chosen = "/" + options.topic.strip("/") if options.topic else ""
    messages, types = _load(path, chosen)
    capture = _find_skeleton(messages, types, chosen, options) or read_bag_pictures(
        path, {chosen: types.get(chosen, "")} if chosen else types, options.mirrored
    )
    if capture:
        return capture
    listed = _list({f"{name} ({kind})": None for name, kind in types.items()}) or "no topics"
    raise InputError(
        f"no person found in {chosen or 'the bag'}; docs/bags.md lists the types of message that "
        f"are read. The bag has: {listed}"
    )


def _load(path: Path, chosen: str) -> tuple[Messages, dict[str, str]]:
    """The messages that matter, in the order of recording, and the type of every topic."""
    types: dict[str, str] = {}

    def wanted(topic: Topic) -> bool:
        types[_name(topic)] = topic.type
        named = chosen in ("", source_name(_name(topic), _type(topic)))
        return _is_context(topic) or (_type(topic) in SKELETON_TYPES and named)

    messages: Messages = defaultdict(list)
    size = 0
    for topic, time, data in stored_messages(path, wanted):
        messages[topic].append((time, data))
        if (size := size + len(data) + _PER_MESSAGE) > MAX_BYTES:
            advice = "split the bag" if chosen else "choose a topic with --topic"
            raise InputError(f"{path}: over {MAX_BYTES >> 20} MiB of messages to read; {advice}")
    for series in messages.values():
        series.sort(key=lambda entry: entry[0])
    return messages, types


def _find_skeleton(
    messages: Messages, types: dict[str, str], chosen: str, options: ReadOptions
) -> Capture | None:
    sources = find_sources({_name(t): _type(t) for t in messages if not _is_context(t)})
    if chosen and chosen not in (names := {*types, *find_sources(types)}):
        raise unknown_name("topic", chosen, sorted(names))
    candidates: dict[str, tuple[str, list[Series]]] = {}
    for kind in SKELETON_TYPES:
        found = {}
        for name, topics in sources.items():
            own = [topic for topic in messages if _name(topic) in topics and _type(topic) == kind]
            if people := _people(own, messages, bool(chosen)):
                candidates[name] = kind, people
            if people := list(filter(_is_person, people)):
                found[name] = people
        if len(found) > 1 and all(name.startswith("/humans/bodies/") for name in found):
            found = {"/humans/bodies": [body for bodies in found.values() for body in bodies]}
        if len(found) > 1:
            raise InputError(f"several topics hold a person; choose with --topic: {_list(found)}")
        for name, people in found.items():
            return _capture(name, kind, one_person(people, options.person))
    if len(candidates) == 1:  # a mapping file can still make sense of it
        [(name, (kind, people))] = candidates.items()
        return _capture(name, kind, one_person(people, options.person))
    if candidates:
        raise InputError(
            f"no person found by name among the points of {_list(candidates)}; "
            "choose one with --topic, and name its points with --mapping"
        )
    return None


def _people(topics: list[Topic], messages: Messages, chosen: bool) -> list[Series]:
    people: dict[str, Series] = {}
    for recorded, skeleton in _skeleton_frames(topics, messages, chosen) if topics else ():
        if skeleton.points:
            people.setdefault(skeleton.person, Series(skeleton.person)).add(skeleton, recorded)
    return list(people.values())


def _skeleton_frames(
    topics: list[Topic], messages: Messages, chosen: bool
) -> Iterator[tuple[float, SkeletonFrame]]:
    """The frames of one source, each with the time at which it was recorded."""
    kind, recorded = _type(topics[0]), 0.0
    reader = SkeletonReader(kind)
    if kind == TRANSFORMS:
        _read_context(reader.tree, messages)
    decoded = (_decoded(topic, messages) for topic in topics)
    for recorded, topic, message in heapq.merge(*decoded, key=itemgetter(0)):
        if kind == JOINT_STATE and rep155.body_suffix(message.name) is None:
            if not (chosen or _is_human_model(topic, message)):
                return
            angles = dict(zip(message.name, message.position, strict=False))
            whole = len(message.name) == len(message.position)
            seen = [SkeletonFrame(seconds(message.header), "", angles)] * whole
        else:
            try:
                seen = reader.read(_name(topic), message, recorded)
            except (AttributeError, TypeError) as error:  # the bag's own definition is another
                raise InputError(f"{topic.name} has an unknown layout of {kind}: {error}") from None
        yield from ((recorded, skeleton) for skeleton in seen)
    yield from ((recorded, skeleton) for skeleton in reader.finish())


def _read_context(tree: TransformSkeletons, messages: Messages) -> None:
    for topic in filter(_is_context, messages):
        for *_, message in _decoded(topic, messages):
            if _type(topic) == TRANSFORMS:
                list(tree.update(message.transforms, static=True))
            else:
                tree.ignore_robot(message.data)


def _decoded(topic: Topic, messages: Messages) -> Iterator[tuple[float, Topic, Any]]:
    return decode_all((topic, time, data) for time, data in messages[topic])


def _is_human_model(topic: Topic, message: Any) -> bool:
    """A humanoid shares some of the model's joint names, so its `joint_states` never counts."""
    if topic.name.endswith("human/joint_states"):
        return True
    return not topic.name.endswith("joint_states") and set(message.name) <= set(human.JOINTS)


def _is_person(series: Series) -> bool:
    names, values = series.table()
    if values.ndim == 2:
        return bool(set(names) & set(human.JOINTS))
    return any(map(_ARM.search, names)) or bool(find_orders(names, values))


def _capture(topic: str, kind: str, series: Series) -> Capture:
    names, values = series.table()
    notes = {"topic": f"{topic} ({kind})"}
    times = np.array(series.stamps)
    if len(times) > 1 and np.mean(np.diff(times) == 0) > 0.5:
        times, notes["times"] = np.array(series.recorded), "of recording, as the stamps stand still"
    return Capture("bag", names, values, times, stamp_unit=1.0, usual_up="z", notes=notes)


def _is_context(topic: Topic) -> bool:
    """Whether the topic is needed to make sense of /tf."""
    ending = topic.name.rpartition("/")[2]
    return (ending, _type(topic)) in {
        ("tf_static", TRANSFORMS),
        ("robot_description", "std_msgs/msg/String"),
    }


def _name(topic: Topic) -> str:
    return "/" + topic.name.lstrip("/")


def _type(topic: Topic) -> str:
    return TRANSFORMS if topic.type == "tf/msg/tfMessage" else topic.type


def _list(names: dict[str, Any]) -> str:
    return ", ".join(list(names)[:20]) + ", ..." * (len(names) > 20)
