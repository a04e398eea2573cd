"""What goes wrong in a stream of landmarks, put right without looking ahead.

A whole recording goes through this just as a live stream does, so both give the same angles.
"""

from __future__ import annotations

import numpy as np
from numba import njit
from numpy.typing import NDArray

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.timing import MAX_GAP, MAX_RATE

FAULTS = (
    "repeated or late stamps",
    "wild stamps",
    "skipped frames",
    "gaps in the stream",
    "restarts of the clock",
    "missing points",
    "left-right swaps",
)
_LATE, _WILD, _SKIPPED, _GAP, _RESTART, _MISSING, _SWAP = range(len(FAULTS))

_ROUNDING = 1e-6  # so that stamps which are rounded to nanoseconds fall on the same side
_GAP_TIME = MAX_GAP + _ROUNDING
_HOLD = 0.11 + _ROUNDING  # seconds for which a missing point is carried along with its parent
_LONGEST_SWAP = 0.2 + _ROUNDING  # seconds after which it is the earlier frames that were wrong
_CLEARLY = 0.15  # squared distance after swapping sides, as a share of that before
_LEAST_JUMP = 0.04  # the same before swapping, as a share of the body's squared size
_SIZE_BY_SHOULDERS = 2.5  # that size is at least so many squared widths, with or without legs

_CHAINS = (("ear",), ("shoulder", "elbow", "wrist", "hand"), ("hip", "knee", "ankle"))
_HANGS_FROM = {"thumb": "wrist"} | {
    part: chain[place] for chain in _CHAINS for place, part in enumerate(chain[1:])
}
#: Each landmark's parent, which comes before it, or -1 on the trunk; and its mirror image.
_PARENTS = np.array(
    [
        human.LANDMARKS.index(f"{side}_{_HANGS_FROM[part]}") if part in _HANGS_FROM else -1
        for side, _, part in (name.partition("_") for name in human.LANDMARKS)
    ]
)
_OPPOSITES = np.array([human.LANDMARKS.index(human.mirror_name(n)) for n in human.LANDMARKS])
_SHOULDER = human.LANDMARKS.index("left_shoulder")
_TIME, _DOUBTED, _PERIOD, _SWAPPED_SINCE = range(4)


class StreamGuard:
    """Frames give the same result one at a time or all at once.

    Attributes:
        counts: How often each of `FAULTS` has happened.
    """

    def __init__(self) -> None:
        self.counts = np.zeros(len(FAULTS), np.int64)
        self._clock = np.full(4, np.nan)
        self._last = np.full((len(human.LANDMARKS), 3), np.nan)
        self._seen_at = np.full(len(human.LANDMARKS), np.nan)
        self.update(np.empty(0), np.empty((0, len(human.LANDMARKS), 3)))  # compiles

    def update(self, times: Array, positions: Array) -> tuple[Array, Array]:
        """The next (frames,) times and (frames, LANDMARKS, 3) positions, mended.

        A frame with a bad stamp is left out. After a break in the stream one frame is untracked,
        so that nothing downstream takes the jump for a movement.
        """
        times, positions = np.array(times, float), np.array(positions, float, order="C")
        kept = _mend(times, positions, self._clock, self._last, self._seen_at, self.counts)
        return times[:kept], positions[:kept]


@njit(cache=True)
def _mend(
    times: Array,
    positions: Array,
    clock: Array,
    last: Array,
    seen_at: Array,
    counts: NDArray[np.int64],
) -> int:
    kept = 0
    shifts = np.zeros(len(last) + 1)  # the last is the trunk's
    swapped = np.zeros(len(last) + 1, np.bool_)
    for frame in range(len(times)):
        time, points = times[frame], positions[frame]
        for point in range(len(points)):
            if not abs(points[point, 0]) + abs(points[point, 1]) + abs(points[point, 2]) < 1e9:
                points[point] = np.nan
        harmless = _is_empty(points) or _is_empty(last)
        accepted, unbroken = _check_stamp(time, harmless, clock, counts)
        if not accepted:
            continue
        if unbroken and _undo_swaps(points, last, swapped):
            counts[_SWAP] += 1
            if np.isnan(clock[_SWAPPED_SINCE]):
                clock[_SWAPPED_SINCE] = time
            unbroken = time - clock[_SWAPPED_SINCE] < _LONGEST_SWAP
        else:
            clock[_SWAPPED_SINCE] = np.nan
        if not unbroken:
            seen_at[:] = np.nan
            if not harmless:
                points[:] = np.nan
        counts[_MISSING] += _hold(time, points, last, seen_at, shifts)
        times[kept] = time
        for point in range(len(points)):
            for axis in range(3):
                positions[kept, point, axis] = last[point, axis] = points[point, axis]
        kept += 1
    return kept


@njit(cache=True)
def _check_stamp(
    time: float, harmless: bool, clock: Array, counts: NDArray[np.int64]
) -> tuple[bool, bool]:
    """Whether to take the frame, and whether it follows on from the last one.

    A stamp that jumps is believed only once the next one follows it, unless there is no pose on
    one side of the jump, so that believing it is `harmless`.
    """
    step = time - clock[_TIME]
    if not np.isfinite(time) or -_GAP_TIME <= step < 0.4 / MAX_RATE:
        counts[_LATE] += 1
        return False, False
    if abs(step) > _GAP_TIME:
        if 0 < time - clock[_DOUBTED] <= _GAP_TIME:
            counts[_WILD] -= 1
        elif not (harmless and step > 0):
            clock[_DOUBTED] = time
            counts[_WILD] += 1
            return False, False
        counts[_GAP if step > 0 else _RESTART] += 1
    elif step > 0:
        period = step if np.isnan(clock[_PERIOD]) else clock[_PERIOD]
        counts[_SKIPPED] += step > 1.7 * period
        clock[_PERIOD] = period + 0.1 * (min(step, 2 * period) - period)
    clock[_TIME], clock[_DOUBTED] = time, np.nan
    return True, abs(step) <= _GAP_TIME


@njit(cache=True)
def _undo_swaps(points: Array, last: Array, swapped: NDArray[np.bool_]) -> bool:
    """Exchange the pairs that each lie where the other was. A limb follows its parent if unsure."""
    found, least = False, -1.0
    for left, right in enumerate(_OPPOSITES):
        if left >= right:
            continue
        straight = _apart(points, left, last, left) + _apart(points, right, last, right)
        crossed = _apart(points, left, last, right) + _apart(points, right, last, left)
        swap = swapped[_PARENTS[left]]
        if swap:
            swap = not straight < _CLEARLY * crossed
        elif crossed < _CLEARLY * straight:
            least = _LEAST_JUMP * _squared_size(last) if least < 0 else least
            swap = straight > least
        swapped[left] = swap
        if swap:
            found = True
            for axis in range(3):
                points[left, axis], points[right, axis] = points[right, axis], points[left, axis]
    return found


@njit(cache=True)
def _hold(time: float, points: Array, last: Array, seen_at: Array, shifts: Array) -> bool:
    """Carry along the points that have just gone missing. Returns whether there are any."""
    missing = False
    for point in range(len(points)):
        if not np.isnan(points[point, 0]):
            seen_at[point] = time
        elif time - seen_at[point] <= _HOLD:
            missing = True
    if not missing:
        return False
    for axis in range(3):
        total, count = 0.0, 0
        for point in range(len(points)):
            shifts[point] = points[point, axis] - last[point, axis]
            if _PARENTS[point] < 0 and not np.isnan(shifts[point]):
                total, count = total + shifts[point], count + 1
        shifts[-1] = total / max(count, 1)
        for point in range(len(points)):
            if np.isnan(shifts[point]):
                shifts[point] = shifts[_PARENTS[point]]
            if 0 < time - seen_at[point] <= _HOLD:
                points[point, axis] = last[point, axis] + shifts[point]
    return True


@njit(cache=True)
def _is_empty(points: Array) -> bool:
    point = 0
    while point < len(points) and np.isnan(points[point, 0]):
        point += 1
    return point == len(points)


@njit(cache=True)
def _apart(first: Array, one: int, second: Array, other: int) -> float:
    total = 0.0
    for axis in range(3):
        total += (first[one, axis] - second[other, axis]) ** 2
    return total


@njit(cache=True)
def _squared_size(points: Array) -> float:
    """The mean squared distance of the known points from their centre, as if they had legs."""
    total, pairs = 0.0, 0
    for one in range(len(points)):
        for other in range(len(points)):
            distance = _apart(points, one, points, other)
            if not np.isnan(distance):
                total, pairs = total + distance, pairs + 1
    width = _apart(points, _SHOULDER, points, _OPPOSITES[_SHOULDER])
    return np.fmax(total / max(2 * pairs, 1), _SIZE_BY_SHOULDERS * width)
