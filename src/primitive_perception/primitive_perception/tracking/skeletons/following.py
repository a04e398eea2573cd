"""Following one person in a live tracker's skeletons."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_perception.tracking.naming.live_names import LiveNames
from primitive_perception.tracking.naming.mapping import read_mapping
from primitive_perception.tracking.naming.orientation import infer_up, upright
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.skeletons.skeleton_frame import SkeletonFrame

GONE_AFTER = 1.0  # seconds unseen, after which someone else may be followed
_FIRST_LOOK = 8  # skeletons from which the up axis is inferred
_ELBOWS = [index for index, name in enumerate(human.LANDMARKS) if name.endswith("elbow")]


class Follower:
    """Keeps to the first person seen, until that person has gone.

    Args:
        options: The mapping file, the up axis, and whom to follow.

    Attributes:
        problem: Why the last skeletons made no person; empty if they did.
        frame_id: The tracker's coordinate frame, if the landmarks are still in it. Empty if they
            have been turned upright.
    """

    def __init__(self, options: ReadOptions) -> None:
        self._mapping = read_mapping(options)
        self._wanted = self._mapping.options.person
        self._names = LiveNames(options)
        self._person, self._last_seen = "", -math.inf
        self._waiting: list[SkeletonFrame] = []
        self._armless: set[str] = set()  # such as props, which give way to anyone else
        self._upright: Array | None = None
        self.problem = self.frame_id = ""

    def update(self, skeletons: Sequence[SkeletonFrame], now: float) -> list[tuple[float, Array]]:
        """Take the people in one message. The first few frames are held back, and come together.

        Args:
            skeletons: Everyone in it.
            now: The time of arrival, in seconds.

        Returns:
            The stamp, and the (TRACKED, 3) z-up positions, of each frame that is ready.
        """
        frames: list[tuple[float, Array]] = []
        others = [skeleton for skeleton in skeletons if skeleton.person not in self._armless]
        if skeletons and not others:
            self._armless.clear()
        for skeleton in others or skeletons:
            if skeleton.points and self._is_followed(skeleton.person, now):
                self._waiting.append(skeleton)
            if self._upright is None and len(self._waiting) == _FIRST_LOOK:
                self._look()
            if self._upright is not None:
                frames += [(s.time, self._landmarks(s) @ self._upright.T) for s in self._waiting]
                self._waiting = []
        return frames

    def _is_followed(self, person: str, now: float) -> bool:
        if person and self._wanted not in (None, person):
            return False
        if person != self._person and now - self._last_seen < GONE_AFTER:
            return False
        self._person, self._last_seen = person, now
        return True

    def _look(self) -> None:
        landmarks = np.array([self._landmarks(skeleton) for skeleton in self._waiting])
        if np.isfinite(landmarks[:, _ELBOWS]).any():
            up = "z" if self._mapping.options.up else infer_up(landmarks, "z").axis
            self._upright, self.problem = upright(up), ""
            turned = (self._mapping.options.up or up) != "z" or self._mapping.mirrored
            self.frame_id = "" if turned else self._waiting[-1].frame_id
        else:
            self._waiting, self.problem = [], self._names.problem or "no arm is seen"
            self._armless.add(self._person)
            self._last_seen = -math.inf

    def _landmarks(self, skeleton: SkeletonFrame) -> Array:
        points = skeleton.points
        positions = np.array(list(points.values()), float).reshape(-1, 3)
        return self._names.landmarks(list(points), positions, toes=True)
