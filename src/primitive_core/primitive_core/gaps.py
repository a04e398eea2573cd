"""Repairing gaps: the one place that fills in what a tracker did not see.

A stream cannot look ahead, so a lost point is briefly carried along (`hold_points`). In a file,
short gaps are bridged (`bridge_gaps`) and long ones stay untracked (`mark_pauses`). A filter or a
fit that needs every sample takes them from `fill_gaps`.
"""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.motion import Motion
from primitive_core.timing import MAX_GAP, ROUNDING

_HOLD = 0.11 + ROUNDING  # seconds for which a missing point is carried along with its parent


def hold_points(
    time: float, points: Array, last: Array, seen_at: Array, parents: NDArray[np.intp]
) -> bool:
    """Move each point that has just gone missing as its parent has moved.

    Args:
        time: The frame's stamp, in seconds.
        points: (points, 3) this frame, NaN where not seen. Filled in place.
        last: (points, 3) the frame before, as it was filled.
        seen_at: (points,) when each was last seen. Updated in place.
        parents: (points,) each one's parent, which comes before it, or -1 on the trunk.

    Returns:
        Whether any point was held.
    """
    missing = False
    for point in range(len(points)):
        if not np.isnan(points[point, 0]):
            seen_at[point] = time
        elif time - seen_at[point] <= _HOLD:
            missing = True
    if not missing:
        return False
    shifts = np.zeros(len(points) + 1)  # the last is the trunk's
    for axis in range(3):
        total, count = 0.0, 0
        for point in range(len(points)):
            shifts[point] = points[point, axis] - last[point, axis]
            if parents[point] < 0 and not np.isnan(shifts[point]):
                total, count = total + shifts[point], count + 1
        shifts[-1] = total / max(count, 1)
        for point in range(len(points)):
            if np.isnan(shifts[point]):
                shifts[point] = shifts[parents[point]]
            if 0 < time - seen_at[point] <= _HOLD:
                points[point, axis] = last[point, axis] + shifts[point]
    return True


@kernel
def bridge_gaps(times: Array, values: Array) -> int:
    """Fill the gaps of up to `MAX_GAP` along straight lines.

    Args:
        times: (frames,) seconds, increasing.
        values: (frames, series, coordinates), NaN where not seen. Filled in place.

    Returns:
        How many gaps were bridged.
    """
    last = np.full(values.shape[1], -1)
    bridged = 0
    for frame in range(len(times)):
        for series in range(values.shape[1]):
            if np.isnan(values[frame, series, 0]):
                continue
            before, last[series] = last[series], frame
            if 0 <= before < frame - 1 and times[frame] - times[before] <= MAX_GAP:
                bridged += 1
                for between in range(before + 1, frame):
                    share = (times[between] - times[before]) / (times[frame] - times[before])
                    for axis in range(values.shape[2]):
                        start, end = values[before, series, axis], values[frame, series, axis]
                        values[between, series, axis] = start + share * (end - start)
    return bridged


def mark_pauses(times: Array, values: Array) -> tuple[Array, Array]:
    """Put an untracked frame in each long pause, so that nothing interpolates across it.

    Args:
        times: (frames,) seconds, increasing.
        values: (frames, ...), NaN where not seen.

    Returns:
        The times and values, with those frames added.
    """
    after = np.flatnonzero(np.diff(times) > MAX_GAP) + 1
    tracked = [
        np.isfinite(values[after - k]).any(axis=tuple(range(1, values.ndim))) for k in (0, 1)
    ]
    after = after[tracked[0] & tracked[1]]
    if not len(after):
        return times, values
    middles = (times[after - 1] + times[after]) / 2
    return np.insert(times, after, middles), np.insert(values, after, np.nan, axis=0)


def unbroken_stretches(motion: Motion) -> list[Motion]:
    """The parts of `motion` between the times at which it has no frames, or nobody is seen."""
    seen = np.flatnonzero(~np.isnan(motion.angles).all(axis=1))
    breaks = np.flatnonzero(np.diff(motion.times[seen]) > MAX_GAP) + 1
    spans = (slice(run[0], run[-1] + 1) for run in np.split(seen, breaks) if len(run) > 1)
    return [Motion(motion.times[span], motion.joints, motion.angles[span]) for span in spans]


def fill_gaps(at: Array, times: Array, column: Array) -> Array:
    """One joint at other times, along straight lines over gaps of any length.

    Args:
        at: (samples,) seconds.
        times: (frames,) seconds, increasing.
        column: (frames,) values, NaN where not seen.

    Returns:
        (samples,) values. The ends are held. All are NaN if the joint was never seen.
    """
    seen = np.isfinite(column)
    return np.interp(at, times[seen], column[seen]) if seen.any() else np.full(len(at), np.nan)
