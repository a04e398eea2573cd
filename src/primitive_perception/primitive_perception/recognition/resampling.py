"""A stream at any rate, with uneven stamps, becomes poses at one fixed rate."""

import math

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.stamps import is_jump, is_late
from primitive_core.timing import MAX_GAP

RATE = 30  # ticks a second

_SECOND = 1e9
_EARLY = 3e6  # a frame this many nanoseconds before a tick stands for it
_MOST_TICKS = int(MAX_GAP * RATE) + 2  # that one frame can bring
_ABSURD = 1e3  # radians; such an angle counts as untracked
# The clock: the last frame's stamp, the nanoseconds since the first, and the ticks so far.
_WHOLE, _PART, _ELAPSED, _COUNT = range(4)


class Resampler:
    """Interpolates between frames of so many `joints`, but never across a gap or a jump back.

    It counts whole nanoseconds, as ROS stamps do, so the wire changes nothing.
    """

    def __init__(self, joints: int) -> None:
        self._clock, self._last = np.zeros(4), np.empty(joints)

    def update(self, times: Array, frames: Array) -> tuple[Array, list[float], int]:
        """Take the next frames, up to a break in the stream. After a break it starts afresh.

        Args:
            times: (frames,) seconds.
            frames: (frames, joints) radians, NaN where untracked.

        Returns:
            (ticks, 1 + joints) the time and the pose of each tick now due; the time of the frame
            that brought each; and how many frames were taken, which is fewer than all at a break.
        """
        rows = np.empty((_MOST_TICKS * len(times), 2 + len(self._last)))
        ticks, taken = _resample(times, frames, self._clock, self._last, rows)
        return rows[:ticks, 1:], rows[:ticks, 0].tolist(), taken


@kernel(nogil=True)
def _resample(
    times: Array, frames: Array, clock: Array, last: Array, rows: Array
) -> tuple[int, int]:
    """Fill in `rows` with the frame's time, the tick's, and the pose. Counts ticks and frames."""
    ticks, angles = 0, np.empty(len(last))
    for frame, time in enumerate(times):
        whole = np.floor(time)
        part = np.rint((time - whole) * _SECOND)
        step = (whole - clock[_WHOLE]) * _SECOND + (part - clock[_PART])
        if clock[_COUNT] and is_jump(step / _SECOND):
            clock[_COUNT] = 0
            return ticks, frame
        tracked = False
        for joint, angle in enumerate(frames[frame]):
            tracked |= abs(angle) < _ABSURD
            angles[joint] = angle if abs(angle) < _ABSURD else np.nan
        if not tracked or (clock[_COUNT] and is_late(step / _SECOND)):
            continue
        now = clock[_ELAPSED] + step if clock[_COUNT] else 0.0
        while now - np.floor(clock[_COUNT] * _SECOND / RATE) >= -_EARLY:
            ago, row = now - np.floor(clock[_COUNT] * _SECOND / RATE), rows[ticks]
            exact = ago <= _EARLY / 30
            row[0], row[1] = time, time if exact else time - ago / _SECOND
            for joint, angle in enumerate(angles):
                change = (angle - last[joint] + math.pi) % (2 * math.pi) - math.pi
                row[2 + joint] = angle if exact else angle - change * (ago / step)
            ticks, clock[_COUNT] = ticks + 1, clock[_COUNT] + 1
        clock[_WHOLE], clock[_PART], clock[_ELAPSED] = whole, part, now
        for joint, angle in enumerate(angles):
            last[joint] = angle
    return ticks, len(times)
