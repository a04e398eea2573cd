"""What goes wrong in a stream of landmarks, repaired without looking ahead.

A whole recording goes through this just as a live stream does, so both give the same angles.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.gaps import hold_points
from primitive_core.stamps import STAMP_FAULTS, check_stamp, new_clock
from primitive_core.timing import ROUNDING

FAULTS = (*STAMP_FAULTS, "missing points", "left-right swaps")
_MISSING, _SWAP = range(len(STAMP_FAULTS), len(FAULTS))

_LONGEST_SWAP = 0.2 + ROUNDING  # seconds after which it is the earlier frames that were wrong
_CLEARLY = 0.15  # squared distance after swapping sides, as a share of that before
_LEAST_JUMP = 0.04  # the same before swapping, as a share of the body's squared size
_SIZE_BY_SHOULDERS = 2.5  # that size is at least so many squared widths, with or without legs

_CHAINS = (("ear",), ("shoulder", "elbow", "wrist", "hand"), ("hip", "knee", "ankle"))
_HANGS_FROM = {"thumb": "wrist", "toe": "ankle"} | {
    part: chain[place] for chain in _CHAINS for place, part in enumerate(chain[1:])
}
#: Each landmark's parent, which comes before it, or -1 on the trunk; and its mirror image.
_PARENTS = np.array(
    [
        human.TRACKED.index(f"{side}_{_HANGS_FROM[part]}") if part in _HANGS_FROM else -1
        for side, _, part in (name.partition("_") for name in human.TRACKED)
    ]
)
_OPPOSITES = np.array([human.TRACKED.index(human.mirror_name(n)) for n in human.TRACKED])
_ANKLE, _TOE = human.TRACKED.index("left_ankle"), human.TRACKED.index("left_toe")
_BODY = len(human.LANDMARKS)
_SHOULDER = human.TRACKED.index("left_shoulder")


class StreamGuard:
    """Frames give the same result one at a time or all at once.

    Args:
        swaps: Whether the source can confuse left and right.

    Attributes:
        counts: How often each of `FAULTS` has happened.
    """

    def __init__(self, swaps: bool = True) -> None:
        self._swaps = swaps
        self.counts = np.zeros(len(FAULTS), np.int64)
        self._clock = new_clock()
        self._swapped_since = np.full(1, np.nan)
        self._last = np.full((len(human.TRACKED), 3), np.nan)
        self._seen_at = np.full(len(human.TRACKED), np.nan)
        self.update(np.empty(0), np.empty((0, len(human.TRACKED), 3)))  # compiles

    def update(self, times: Array, positions: Array) -> tuple[Array, Array]:
        """Repair the next frames.

        A frame with a bad stamp is left out. After a break in the stream one frame is untracked,
        so that nothing downstream takes the jump for a movement.

        Args:
            times: (frames,) seconds.
            positions: (frames, TRACKED, 3) with z up. NaN where not seen.

        Returns:
            The times and positions of the frames that are kept.
        """
        times, positions = np.array(times, float), np.array(positions, float, order="C")
        kept = _repair(
            times,
            positions,
            self._swaps,
            self._clock,
            self._swapped_since,
            self._last,
            self._seen_at,
            self.counts,
        )
        return times[:kept], positions[:kept]


@kernel
def _repair(
    times: Array,
    positions: Array,
    swaps: bool,
    clock: Array,
    swapped_since: Array,
    last: Array,
    seen_at: Array,
    counts: NDArray[np.int64],
) -> int:
    kept = 0
    swapped = np.zeros(len(last) + 1, np.bool_)  # the last is the trunk's
    for frame in range(len(times)):
        time, points = times[frame], positions[frame]
        for point in range(len(points)):
            if not abs(points[point, 0]) + abs(points[point, 1]) + abs(points[point, 2]) < 1e9:
                points[point] = np.nan
        harmless = _is_empty(points) or _is_empty(last)
        accepted, unbroken = check_stamp(time, harmless, clock, counts)
        if not accepted:
            continue
        if swaps and unbroken and _undo_swaps(points, last, swapped):
            counts[_SWAP] += 1
            if np.isnan(swapped_since[0]):
                swapped_since[0] = time
            unbroken = time - swapped_since[0] < _LONGEST_SWAP
        else:
            swapped_since[0] = np.nan
        if not unbroken:
            seen_at[:] = np.nan
            if not harmless:
                points[:] = np.nan
        counts[_MISSING] += hold_points(time, points, last, seen_at, _PARENTS)
        times[kept] = time
        for point in range(len(points)):
            for axis in range(3):
                positions[kept, point, axis] = last[point, axis] = points[point, axis]
        kept += 1
    return kept


def _undo_swaps(points: Array, last: Array, swapped: NDArray[np.bool_]) -> bool:
    """Exchange the pairs that each lie where the other was. A limb follows its parent if unsure."""
    found, least = False, -1.0
    before = after = 0.0  # squared distances from the last frame, of the pairs that are exchanged
    for left, right in enumerate(_OPPOSITES):
        if left >= right:
            continue
        straight = _apart(points, left, last, left) + _apart(points, right, last, right)
        crossed = _apart(points, left, last, right) + _apart(points, right, last, left)
        swap = swapped[_PARENTS[left]]
        if swap:
            swap = not straight < _CLEARLY * crossed
        elif crossed < _CLEARLY * straight:
            least = _LEAST_JUMP * _squared_size(last[:_BODY]) if least < 0 else least
            swap = straight > least
        swapped[left] = swap
        found |= swap
        if swap and not np.isnan(straight):
            before, after = before + straight, after + crossed
    # If the exchange does not explain the jump, then the person has turned, as after a T-pose.
    if not found or after > _CLEARLY * before or (swapped[_ANKLE] and _feet_turned(points, last)):
        return False
    for left, right in enumerate(_OPPOSITES):
        if left < right and swapped[left]:
            for axis in range(3):
                points[left, axis], points[right, axis] = points[right, axis], points[left, axis]
    return True


def _feet_turned(points: Array, last: Array) -> bool:
    """Whether the toes point the other way, which no exchange of names would make them do."""
    along = 0.0
    for toe in (_TOE, _OPPOSITES[_TOE]):
        for axis in range(2):
            foot = points[toe, axis] - points[_PARENTS[toe], axis]
            along += foot * (last[toe, axis] - last[_PARENTS[toe], axis])
    return along < 0


def _is_empty(points: Array) -> bool:
    point = 0
    while point < len(points) and np.isnan(points[point, 0]):
        point += 1
    return point == len(points)


def _apart(first: Array, one: int, second: Array, other: int) -> float:
    total = 0.0
    for axis in range(3):
        total += (first[one, axis] - second[other, axis]) ** 2
    return total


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
