"""A stream at any rate, with uneven stamps, becomes poses at one fixed rate."""

import math
from typing import NamedTuple

import numpy as np

from primitive_core.arrays import Array
from primitive_core.stamps import is_jump, is_late

RATE = 30  # ticks a second

_SECOND = 10**9
_EARLY = 3_000_000  # a frame this many nanoseconds before a tick stands for it


class Tick(NamedTuple):
    """The (joints,) `pose` in radians at a `time` in seconds."""

    time: float
    pose: Array


class Resampler:
    """Interpolates between frames, but never across a gap or a jump back in time.

    It counts whole nanoseconds, as ROS stamps do, so the wire changes nothing.
    """

    def __init__(self) -> None:
        self._origin = self._last = self._count = 0
        self._angles: Array | None = None

    def update(self, time: float, angles: Array) -> tuple[bool, list[Tick]]:
        """Take the next frame.

        Args:
            time: Seconds.
            angles: (joints,) radians, NaN where untracked.

        Returns:
            Whether the stream broke before this frame, and the ticks now due.
        """
        whole = math.floor(time)
        now = whole * _SECOND + round((time - whole) * _SECOND)
        elapsed = now - self._last
        broke = self._angles is not None and is_jump(elapsed / _SECOND)
        if broke:
            self._angles = None
        if np.isnan(angles).all():
            return broke, []
        if self._angles is None:
            self._origin, self._last, self._count, self._angles = now, now, 1, angles
            return broke, [Tick(time, angles)]
        if is_late(elapsed / _SECOND):
            return False, []

        due = []
        while (tick := self._origin + self._count * _SECOND // RATE) <= now + _EARLY:
            self._count += 1
            if tick >= now - _EARLY // 30:
                due.append(Tick(time, angles))
            else:
                change = (angles - self._angles + np.pi) % (2 * np.pi) - np.pi
                pose = angles - change * ((now - tick) / elapsed)
                due.append(Tick(time - (now - tick) / _SECOND, pose))
        self._last, self._angles = now, angles
        return False, due
