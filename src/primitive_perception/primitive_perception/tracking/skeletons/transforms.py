"""Skeletons on /tf: a frame for each joint, flat or as a tree, in one message or in many."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core.arrays import Array
from primitive_perception.tracking.limits import MAX_DEPTH
from primitive_perception.tracking.skeletons import rep155
from primitive_perception.tracking.skeletons.skeleton_frame import SkeletonFrame, seconds, xyz

_MOST_LINKS = 2000  # past this the frames heard least recently are forgotten
_BURST_GAP = 0.004  # seconds: some trackers stamp each joint as they send it

# What surrounds the name of an elbow tells one body from another: `user_2/`, `_1`, `_3fa1c`.
_SIDE, _ELBOW = "(?:left|right|(?<![a-z])[lr])", "(?:elbow|fore_?arm|lower_?arm)"
_AFFIXES = re.compile(
    rf"(.*?)(?:{_SIDE}[_ ]?{_ELBOW}|{_ELBOW}[_ ]?(?:left|right|[lr](?![a-z])))([_\d].*)?", re.I
)
Affixes = tuple[str, str]


class _Link(NamedTuple):
    parent: str
    transform: Any
    static: bool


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
        self._links: dict[str, _Link] = {}
        self._robot: set[str] = set()
        self._bodies: dict[str, Affixes] = {}
        self._batches: dict[Affixes, _Batch] = {}
        self._roots: set[str] = set()

    def ignore_robot(self, urdf: str) -> None:
        """A humanoid's links are named like a person's, but are no person."""
        self._robot = set(re.findall(r"<link\s+name=[\"']([^\"']+)", urdf))
        self._sort_frames()

    def update(self, transforms: Iterable[Any], static: bool = False) -> Iterator[SkeletonFrame]:
        named = [(stamped.child_frame_id.lstrip("/"), stamped) for stamped in transforms]
        named = named[:_MOST_LINKS]
        if new := {name: self._link(t, static) for name, t in named if name not in self._links}:
            self._links = dict([*self._links.items(), *new.items()][-_MOST_LINKS:])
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
            self._links.pop(name, None)
            self._links[name] = self._link(stamped, static)
        for body, batch in touched.items():
            if batch.expected and batch.heard >= batch.expected:
                yield self._close(body)

    def finish(self) -> Iterator[SkeletonFrame]:
        """The skeletons that no later message will complete."""
        return (self._close(body) for body, batch in self._batches.items() if batch.heard)

    @staticmethod
    def _link(stamped: Any, static: bool) -> _Link:
        return _Link(stamped.header.frame_id.lstrip("/"), stamped.transform, static)

    def _sort_frames(self) -> None:
        """Give each frame to the body whose affixes match most of its name."""
        names = [name for name in self._links if name not in self._robot]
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
        parents = {self._links[name].parent for name in self._bodies}
        self._roots = {
            name
            for name in parents & self._bodies.keys()
            if self._bodies.get(self._links[name].parent) != self._bodies[name]
        }

    def _close(self, body: Affixes) -> SkeletonFrame:
        batch, (prefix, suffix) = self._batches[body], body
        poses: dict[str, Array] = {}
        points = {
            name.removeprefix(prefix).removesuffix(suffix): self._pose(name, poses)[:3, 3]
            for name, owner in self._bodies.items()
            if owner == body
            and (name in batch.heard or name in self._roots or self._links[name].static)
        }
        if rep155.body_suffix(list(points)) is not None:
            points = {ours: points[link] for link, ours in rep155.LINKS.items() if link in points}
        batch.expected, batch.heard = batch.heard, set()
        return SkeletonFrame(batch.time, (prefix + suffix).strip("_/: "), points)

    def _pose(self, name: str, known: dict[str, Array], depth: int = 0) -> Array:
        """From the frame to the root of its tree. NaN in a tree that loops."""
        if name not in self._links:
            return np.eye(4)
        if depth > MAX_DEPTH:
            return np.full((4, 4), np.nan)
        if name not in known:
            link = self._links[name]
            step = pose_matrix(link.transform.translation, link.transform.rotation)
            with np.errstate(all="ignore"):
                known[name] = self._pose(link.parent, known, depth + 1) @ step
        return known[name]


def pose_matrix(position: Any, orientation: Any) -> Array:
    """(4, 4). Trackers that know no orientation leave it zero or NaN, which reads as none."""
    matrix = np.eye(4)
    matrix[:3, 3] = xyz(position)
    quaternion = (*xyz(orientation), orientation.w)
    if 1e-6 < sum(map(abs, quaternion)) < 1e6:
        matrix[:3, :3] = Rotation.from_quat(quaternion).as_matrix()
    return matrix
