"""Playing a captured or stored movement in the scene, in place of the live person."""

import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion

_REST = 0.5  # seconds on the first pose, and on the last
_STILL = 1.0  # seconds for which the pose at a trim is shown


class _Clip(NamedTuple):
    motion: Motion
    start: float
    end: float
    title: str
    began: float

    @property
    def length(self) -> float:
        return self.end - self.start + 2 * _REST

    def pose(self, when: float) -> Array:
        frame = min(int(np.searchsorted(self.motion.times, when)), len(self.motion) - 1)
        return self.motion.angles[frame]


class Replay:
    """One clip can loop, and another can interrupt it to play once.

    Args:
        clock: Gives the time in seconds, on a steady clock.
    """

    def __init__(self, clock: Callable[[], float] = time.monotonic) -> None:
        self._clock = clock
        self._once: _Clip | None = None
        self._loop: _Clip | None = None
        self._still = 0.0

    def play(self, motion: Motion, title: str) -> None:
        """Play the whole `motion` once, under this `title`."""
        start, end = motion.times[[0, -1]]
        self._once = _Clip(motion.select(human.JOINTS), start, end, title, self._clock())

    def loop(
        self, motion: Motion, start: float, end: float, title: str, still: float | None = None
    ) -> None:
        """Play part of a motion over and over, until `end_loop`.

        Args:
            motion: Joint angles of the human model.
            start, end: Seconds on its axis.
            title: What to call it.
            still: First show the pose at this time for a moment, as when a trim is moved.
        """
        began = self._clock() + (0.0 if still is None else _STILL)
        self._loop = _Clip(motion.select(human.JOINTS), start, end, title, began)
        self._once, self._still = None, still or 0.0

    def end_loop(self) -> None:
        """Go back to the live person."""
        self._loop = None

    def frame(self) -> tuple[Array, str] | None:
        """The (human.JOINTS,) radians to draw now and their title, or None if nothing plays."""
        now = self._clock()
        if self._once and now - self._once.began > self._once.length:
            self._once = None
        if (clip := self._once or self._loop) is None:
            return None
        if now < clip.began:
            return clip.pose(self._still), clip.title
        elapsed = (now - clip.began) % clip.length - _REST
        return clip.pose(min(clip.start + max(elapsed, 0), clip.end)), clip.title
