"""Skeletons on /tf: a frame for each joint, flat or as a tree, in one message or in many."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

from primitive_core.arrays import Array
from primitive_core.transform_tree import MAX_FRAMES, TransformTree
from primitive_perception.tracking.skeletons import rep155
from primitive_perception.tracking.skeletons.skeleton_frame import SkeletonFrame, seconds

_MVN_SPINE = {"l5", "l3", "t12", "t8"}
_BURST_GAP = 0.004  # seconds: some trackers stamp each joint as they send it

# What surrounds the name of an elbow tells one body from another: `user_2/`, `_1`, `_3fa1c`.
_SIDE, _ELBOW = "(?:left|right|(?<![a-z])[lr])", "(?:elbow|fore_?arm|lower_?arm)"
_AFFIXES = re.compile(
    rf"(.*?)(?:{_SIDE}[_ ]?{_ELBOW}|{_ELBOW}[_ ]?(?:left|right|[lr](?![a-z])))([_\d].*)?", re.I
)
Affixes = tuple[str, str]


@dataclass
class _Batch:
    """One body's frames that have been heard since its last skeleton, and those of that one."""

    time: float = 0.0
    latest: float = 0.0
    heard: set[str] = field(default_factory=set)
    expected: set[str] = field(default_factory=set)


class TransformSkeletons:
    """Follows the tree, and gives a skeleton each time a body's frames have all been renewed."""

    def __init__(self) -> None:
        self._tree = TransformTree()
        self._robot: set[str] = set()
        self._bodies: dict[str, Affixes] = {}
        self._batches: dict[Affixes, _Batch] = {}
        self._roots: set[str] = set()

    def ignore_robot(self, urdf: str) -> None:
        """Pass over a humanoid's links, which are named like a person's.

        Args:
            urdf: A message of robot_description. One that describes a person changes nothing.
        """
        links = set(re.findall(r"<link\s+name=[\"']([^\"']+)", urdf))
        if not (links <= self._robot or _is_person(urdf, links)):
            self._robot = links | self._robot if len(self._robot) < MAX_FRAMES else links
            self._sort_frames()

    def update(self, transforms: Iterable[Any], static: bool = False) -> Iterator[SkeletonFrame]:
        """Take one message, and yield the frames that it completes.

        Args:
            transforms: Its TransformStamped.
            static: Whether it came on /tf_static.
        """
        named = [(stamped.child_frame_id.lstrip("/"), stamped) for stamped in transforms]
        named = named[:MAX_FRAMES]
        if new := [stamped for name, stamped in named if name not in self._tree.edges]:
            self._tree.update(new, static)
            self._sort_frames()
        touched = {}
        for name, stamped in named:
            body = None if static or name in self._roots else self._bodies.get(name)
            if body is not None:
                batch = touched[body] = self._batches.setdefault(body, _Batch())
                time = seconds(stamped.header)
                if name in batch.heard or (batch.heard and time - batch.latest > _BURST_GAP):
                    yield self._close(body)
                batch.time, batch.latest = batch.time if batch.heard else time, time
                batch.heard.add(name)
            self._tree.update([stamped], static)
        for body, batch in touched.items():
            if batch.expected and batch.heard >= batch.expected:
                yield self._close(body)

    def finish(self) -> Iterator[SkeletonFrame]:
        """The skeletons that no later message will complete."""
        return (self._close(body) for body, batch in self._batches.items() if batch.heard)

    def _sort_frames(self) -> None:
        """Give each frame to the body whose affixes match most of its name."""
        names = [name for name in self._tree.edges if name not in self._robot]
        found = {(m[1], m[2] or "") for m in map(_AFFIXES.fullmatch, names) if m} or {("", "")}
        self._bodies = {
            name: (prefix, suffix)
            for prefix, suffix in sorted(found, key=lambda affixes: len("".join(affixes)))
            for name in names
            if name.startswith(prefix) and name.endswith(suffix)
        }
        # The frames that came before the first elbow belong to its body after all.
        early = self._batches.get(("", ""), _Batch())
        self._batches = {
            body: self._batches.get(body) or _Batch(early.time, early.latest) for body in found
        }
        for name in early.heard & self._bodies.keys():
            self._batches[self._bodies[name]].heard.add(name)
        # A body's root, or the camera above it, often comes from another node at another rate.
        parents = {self._tree.edges[name].parent for name in self._bodies}
        self._roots = {
            name
            for name in parents & self._bodies.keys()
            if self._bodies.get(self._tree.edges[name].parent) != self._bodies[name]
        }

    def _close(self, body: Affixes) -> SkeletonFrame:
        batch, (prefix, suffix) = self._batches[body], body
        poses: dict[str, Array] = {}
        points = {
            name.removeprefix(prefix).removesuffix(suffix): self._tree.root_from(name, poses)[:3, 3]
            for name, owner in self._bodies.items()
            if owner == body
            and name in self._tree.edges
            and (name in batch.heard or name in self._roots or self._tree.edges[name].static)
        }
        if rep155.body_suffix(list(points)) is not None:
            points = {ours: points[link] for link, ours in rep155.LINKS.items() if link in points}
        root = self._tree.root_of(min(batch.heard, default=""))
        batch.expected, batch.heard = batch.heard, set()
        return SkeletonFrame(batch.time, (prefix + suffix).strip("_/: "), points, root)


def _is_person(urdf: str, links: set[str]) -> bool:
    """Xsens's driver describes the wearer: MVN's spine, and no joint that a motor could move."""
    kinds = set(re.findall(r"<joint\s[^>]*?type=[\"'](\w+)", urdf))
    endings = {link.rpartition("_")[2].lower() for link in links}
    return endings >= _MVN_SPINE or (bool(kinds) and kinds <= {"fixed", "floating"})
