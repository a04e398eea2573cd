"""A tree of coordinate frames, as TF holds it: the newest transform of each frame, no history."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name

MAX_FRAMES = 2000  # past this, the frames that were heard least recently are forgotten
_MAX_DEPTH = 200  # a chain that is longer is taken to loop


class Edge(NamedTuple):
    """From a frame to its parent. `transform` has the fields of geometry_msgs/Transform."""

    parent: str
    transform: Any
    static: bool


class TransformTree:
    """Frames by name, without the leading slash that ROS 1 gave them.

    Attributes:
        edges: For each frame that has a parent, its newest edge.
    """

    def __init__(self) -> None:
        self.edges: dict[str, Edge] = {}

    def update(self, transforms: Iterable[Any], static: bool = False) -> None:
        """Take new transforms.

        Args:
            transforms: Objects with the fields of geometry_msgs/TransformStamped.
            static: Whether they came on /tf_static.
        """
        for stamped in transforms:
            child, parent = stamped.child_frame_id.lstrip("/"), stamped.header.frame_id.lstrip("/")
            self.edges.pop(child, None)
            self.edges[child] = Edge(parent, stamped.transform, static)
            if len(self.edges) > MAX_FRAMES:
                del self.edges[next(iter(self.edges))]

    def root_of(self, frame: str) -> str:
        """The name of the root of the tree that holds `frame`."""
        return self._chain(frame)[-1]

    def root_from(self, frame: str, known: dict[str, Array] | None = None) -> Array:
        """The transform from a frame to the root of its tree.

        Args:
            frame: Its name.
            known: A cache of results, for several calls with no update between them.

        Returns:
            (4, 4), homogeneous. NaN in a tree that loops.
        """
        known = {} if known is None else known
        *below, top = self._chain(frame, known)
        pose = known.get(top, np.full((4, 4), np.nan) if top in self.edges else np.eye(4))
        with np.errstate(all="ignore"):
            for name in reversed(below):
                step = self.edges[name].transform
                known[name] = pose = pose @ pose_matrix(step.translation, step.rotation)
        return pose

    def transform_point(self, point: Array, source: str, target: str) -> Array:
        """Express a point in another frame.

        Args:
            point: (3,), in metres, in `source`.
            source: The frame that it is given in.
            target: The frame that it is wanted in.

        Returns:
            (3,), in metres, in `target`.

        Raises:
            InputError: No chain of valid transforms joins the two frames.
        """
        source, target = source.lstrip("/"), target.lstrip("/")
        if source == target:
            return point
        frames = {target, *self.edges, *(edge.parent for edge in self.edges.values())}
        if source not in frames:
            raise unknown_name("frame", source, sorted(frames))
        if self.root_of(source) != self.root_of(target):
            raise InputError(f"no transform joins the frame {source!r} to {target!r}")
        known: dict[str, Array] = {}
        root_from_source, root_from_target = (self.root_from(f, known) for f in (source, target))
        if not np.isfinite([root_from_source, root_from_target]).all():
            raise InputError(f"a transform between the frames {source!r} and {target!r} is invalid")
        in_root = root_from_source[:3, :3] @ point + root_from_source[:3, 3]
        return root_from_target[:3, :3].T @ (in_root - root_from_target[:3, 3])

    def _chain(self, frame: str, stop_at: Iterable[str] = ()) -> list[str]:
        """The frame and its ancestors."""
        chain = [frame]
        while chain[-1] in self.edges and chain[-1] not in stop_at and len(chain) <= _MAX_DEPTH:
            chain.append(self.edges[chain[-1]].parent)
        return chain


def pose_matrix(position: Any, orientation: Any) -> Array:
    """Turn a pose into a (4, 4) homogeneous transform.

    Args:
        position: Has x, y and z.
        orientation: A quaternion with x, y, z and w. Trackers that know no orientation leave it
            zero or NaN, which reads as no rotation.
    """
    matrix = np.eye(4)
    matrix[:3, 3] = position.x, position.y, position.z
    quaternion = orientation.x, orientation.y, orientation.z, orientation.w
    if 1e-6 < sum(map(abs, quaternion)) < 1e6:
        matrix[:3, :3] = Rotation.from_quat(quaternion).as_matrix()
    return matrix
