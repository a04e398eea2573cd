"""Repairing time stamps: the one place that says what a repeated, late or jumping stamp is.

A stream is checked stamp by stamp, with no looking ahead (`check_stamp`). A file can be seen whole,
so its frames can also be sorted (`put_in_order`) or spaced out (`spread_evenly`). Whatever comes
after either needs only `is_late` and `is_jump`.
"""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.timing import MAX_GAP, MAX_RATE, ROUNDING

STAMP_FAULTS = (
    "repeated or late stamps",
    "wild stamps",
    "skipped frames",
    "gaps in the stream",
    "restarts of the clock",
)
_LATE, _WILD, _SKIPPED, _GAP, _RESTART = range(len(STAMP_FAULTS))
_TIME, _UNCONFIRMED, _PERIOD = range(3)

_LEAST_STEP = 0.4 / MAX_RATE  # seconds within which two stamps are the same
_RESET = 1.0  # seconds backwards, beyond which a file's clock has been set back

_Frames = NDArray[np.intp]


def is_late(step: float) -> bool:
    """Whether a frame repeats the last one or was overtaken by it, and so is passed over.

    Args:
        step: Seconds from the last frame's stamp to this one's.
    """
    return -MAX_GAP - ROUNDING <= step < _LEAST_STEP


def is_jump(step: float) -> bool:
    """Whether the stream breaks, forwards or backwards, so that nothing spans the two frames.

    Args:
        step: Seconds from the last frame's stamp to this one's.
    """
    return abs(step) > MAX_GAP + ROUNDING


def new_clock() -> Array:
    """The state of `check_stamp` before the first frame."""
    return np.full(3, np.nan)


def check_stamp(
    time: float, harmless: bool, clock: Array, counts: NDArray[np.int64]
) -> tuple[bool, bool]:
    """Check the next stamp of a stream. One that jumps is believed once the next follows it.

    Args:
        time: The stamp, in seconds.
        harmless: Believe a jump forwards at once, since one side of it has no pose.
        clock: From `new_clock`. Updated in place.
        counts: How often each of `STAMP_FAULTS` has happened. Updated in place.

    Returns:
        Whether to take the frame, and whether it follows on from the last one.
    """
    step = time - clock[_TIME]
    if not np.isfinite(time) or is_late(step):
        counts[_LATE] += 1
        return False, False
    if is_jump(step):
        since = time - clock[_UNCONFIRMED]
        if since > 0 and not is_jump(since):
            counts[_WILD] -= 1
        elif not (harmless and step > 0):
            clock[_UNCONFIRMED] = time
            counts[_WILD] += 1
            return False, False
        counts[_GAP if step > 0 else _RESTART] += 1
    elif step > 0:
        period = step if np.isnan(clock[_PERIOD]) else clock[_PERIOD]
        counts[_SKIPPED] += step > 1.7 * period
        clock[_PERIOD] = period + 0.1 * (min(step, 2 * period) - period)
    clock[_TIME], clock[_UNCONFIRMED] = time, np.nan
    return True, step > 0 and not is_jump(step)


def usual_step(times: Array) -> float:
    """The median step between the distinct, finite values of (frames,) `times`, in their unit."""
    return float(np.median(np.diff(np.unique(times[np.isfinite(times)]))))


def put_in_order(times: Array, warnings: list[str]) -> tuple[Array, _Frames]:
    """Repair a file's stamps that repeat or run backwards.

    Args:
        times: (frames,) finite seconds, in the file's order.
        warnings: What was repaired is appended to this.

    Returns:
        Increasing times, and the index of the frame that goes with each.
    """
    steps = np.diff(times)
    order, usual = np.argsort(times, kind="stable"), usual_step(times)
    spacing = np.diff(times[order])
    # Sorting is right if it closes the jumps, and does not mesh two stretches of the recording.
    crowded, were_crowded = (np.sum((s > 0) & (s < 0.4 * usual)) for s in (spacing, steps))
    closes = spacing.min() > 0.4 * usual and spacing.max() < 0.5 * np.abs(steps).max()
    if (steps < -_RESET).any() and not closes:
        times, order = _repair_clock(times, usual, warnings)
    elif crowded > were_crowded:
        order = np.arange(len(times))
    elif (steps < 0).any():
        warnings.append("its frames are out of order, and are sorted by time")
    latest = np.maximum.accumulate(times[order])
    kept = order[np.append(True, times[order][1:] > latest[:-1] + _LEAST_STEP)]
    if len(kept) < len(times):
        warnings.append(
            f"frames with repeated or backward times are left out ({len(times) - len(kept)})"
        )
    return times[kept], kept


def spread_evenly(times: Array, warnings: list[str]) -> Array:
    """Space out stamps that are rounded more coarsely than the frames are spaced.

    Args:
        times: (frames,) seconds that never fall, of which several frames share each.
        warnings: What was repaired is appended to this.
    """
    warnings.append("different frames share their times, so they are spaced out evenly")
    stamps, firsts, counts = np.unique(times, return_index=True, return_counts=True)
    steps = np.diff(stamps)
    spans = np.minimum(np.append(steps, np.inf), 1.5 * np.median(steps))
    spans[-1] = counts[-1] * np.median(steps / counts[:-1])
    within = np.arange(len(times)) - np.repeat(firsts, counts)
    spread = times + within * np.repeat(spans / counts, counts)
    line = np.polyval(np.polyfit(np.arange(len(times)), times - times[0], 1), np.arange(len(times)))
    even = times[0] + line - line[0]
    return even if np.abs(even - spread).max() < 1.5 * np.median(steps) else spread


def _repair_clock(times: Array, usual: float, warnings: list[str]) -> tuple[Array, _Frames]:
    """Leave out wild stamps, and carry on after a gap wherever the clock is set back."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(times, 2, "reflect"), 5)
    kept = np.flatnonzero(np.abs(times - np.median(windows, axis=1)) < _RESET)
    steps = np.diff(times[kept])
    resets = steps < -_RESET
    if len(kept) < 0.5 * len(times) or resets.sum() > 0.05 * len(times) + 1:
        raise InputError("its times are in no order; give --rate to take the rows as they stand")
    if resets.any():
        warnings.append(
            f"its clock is set back after {times[kept][:-1][resets][0]:.3f} s; what follows is "
            "put after a gap, so its times differ from the file's"
        )
    repaired = times.copy()
    repaired[kept[1:]] += np.cumsum(np.where(resets, 2 * MAX_GAP + usual - steps, 0.0))
    return repaired, kept
