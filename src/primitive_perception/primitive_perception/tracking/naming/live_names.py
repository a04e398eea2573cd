"""Landmarks from a live tracker's own points, which may come in any order or not at all."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_perception.tracking.limits import MAX_POINTS
from primitive_perception.tracking.naming.body_map import ARM, BodyMap
from primitive_perception.tracking.naming.mapping import read_mapping
from primitive_perception.tracking.naming.orientation import upright
from primitive_perception.tracking.naming.source import Source
from primitive_perception.tracking.read_options import ReadOptions

_STANDARD = frozenset(human.TRACKED)
_NOT_YET = 0.01  # a point that is named may still come into view
_RETRY = 8  # frames between attempts while no body is known, since numbered points need a good one


class LiveNames:
    """Infers the body as a file's reader does, and again whenever a new point is first seen.

    Args:
        options: The mapping file, the up axis (z by default) and the person to follow.

    Attributes:
        problem: Why no body is known; empty if one is.
    """

    def __init__(self, options: ReadOptions | None = None) -> None:
        self._mapping = read_mapping(options)
        self._transform = upright(self._mapping.options.up or "z", bool(self._mapping.mirrored))
        self._body = BodyMap({})
        self._index: dict[str, int] = {}
        self._seen, self._moved = np.zeros((2, 0), bool)
        self._order: tuple[tuple[str, ...], list[int]] = ((), [])
        self._frames = 0
        self.problem = ""
        self._body.place(np.empty((0, 1, 3)))  # compiles

    def landmarks(self, names: Sequence[str], positions: Array, *, toes: bool = False) -> Array:
        """One frame's landmarks.

        Args:
            names: What the tracker calls its points. Their order and number may change.
            positions: (names, 3) in the tracker's own axes and unit.
            toes: Add the left and the right toe, from which `Tracker` tells how a straight leg is
                turned.

        Returns:
            (LANDMARKS, 3) in the same unit, with z up. NaN where not seen.
        """
        if not 0 < len(names) <= MAX_POINTS or len(names) != len(positions):
            return np.full((len(human.TRACKED if toes else human.LANDMARKS), 3), np.nan)
        indices = self._indices(tuple(names))
        frame = np.full((len(self._index), 3), np.nan)
        frame[indices] = positions
        # Trackers report a lost point as zeros, but one point may be their origin.
        zero = ~frame.any(axis=1)
        if zero.any():
            frame[zero if zero.sum() > 1 else zero & self._moved] = np.nan
        seen = np.isfinite(frame).all(axis=1)
        self._moved |= seen & ~zero
        self._frames += 1
        if (seen > self._seen).any() or (self.problem and self._frames % _RETRY == 0):
            self._seen |= seen
            self._infer(frame)
        return self._body.place(frame[None], self._transform, toes)[0]

    def _indices(self, names: tuple[str, ...]) -> list[int]:
        if names != self._order[0]:
            new = [name for name in dict.fromkeys(names) if name not in self._index]
            if (
                len(new) == len(set(names)) > 2 * len(ARM)
                or len(self._index) + len(new) > MAX_POINTS
            ):
                self._index, self._body = {}, BodyMap({})  # another tracker, or another person
                new = list(dict.fromkeys(names))
            known = len(self._index)
            self._index |= {name: known + number for number, name in enumerate(new)}
            self._seen, self._moved = (
                np.append(flags[:known], np.zeros(len(new), bool))
                for flags in (self._seen, self._moved)
            )
            self._order = names, [self._index[name] for name in names]
        return self._order[1]

    def _infer(self, frame: Array) -> None:
        names = list(self._index)
        self._body = BodyMap({name: {index: 1.0} for index, name in enumerate(names)})
        is_standard = _STANDARD.issuperset(names) and self._body.sides_with(ARM)
        if self._mapping.landmarks or not is_standard:
            source = Source(names, frame[None], np.where(self._seen, 1.0, _NOT_YET))
            try:
                _, self._body = self._mapping.body(source)
            except InputError as error:
                self._body, self.problem = BodyMap({}), str(error).replace("--", "the parameter ")
                return
        lacking = "no shoulder, elbow and wrist among the names; set the parameter mapping"
        self.problem = "" if self._body.sides_with(ARM) else lacking
