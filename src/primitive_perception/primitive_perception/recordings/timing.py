"""One increasing time axis in seconds, from stamps and frame numbers as they come."""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_perception.limits import MAX_GAP, MAX_RATE, check_rate
from primitive_perception.recordings.capture import Capture

#: The unit of stamps whose usual step is below each bound. Kinect counts in ticks of 100 ns.
_UNITS = (
    (0.5, 1.0, "s"),
    (500, 1e-3, "ms"),
    (1e5, 1e-6, "µs"),
    (1e6, 1e-7, "100 ns"),
    (5e8, 1e-9, "ns"),
)
_RESET = 1.0  # seconds backwards, beyond which the clock has been set back
_LAST_ROS_TIME = 2.0**31 - 1

_Frames = NDArray[np.intp]


def settle_times(capture: Capture, rate: float | None) -> tuple[Array, _Frames]:
    """The times, and the frames of the capture that go with them. `rate` overrides the file."""
    if not len(capture.values):
        raise InputError("it holds no frames")
    times = _seconds(capture, rate)
    frames = np.flatnonzero(np.isfinite(times))
    if len(frames) < len(times):
        capture.warnings.append(f"{len(times) - len(frames)} frames have no time, and are left out")
    times = times[frames]
    if (np.diff(times) < 0.5 / MAX_RATE).any():
        times, order = _put_in_order(capture, times, frames)
        frames = frames[order]
    if len(times) > 1:
        check_rate(1 / _usual_step(times), "its timing")
    if np.abs(times).max() > _LAST_ROS_TIME:
        capture.warnings.append("its times are too large for ROS, so they are counted from 0")
        times = times - times[0]
        if times[-1] > _LAST_ROS_TIME:
            raise InputError(f"it lasts {times[-1]:.3g} s; check its times, or give --rate")
    return times, frames


def _seconds(capture: Capture, rate: float | None) -> Array:
    stamps, numbers = (
        column if column is not None and _advances(column) else None
        for column in (capture.stamps, capture.frame_numbers)
    )
    if stamps is not None and _counts_frames(stamps, capture.stamp_unit):
        stamps, numbers = None, stamps if numbers is None else numbers
    counted = np.arange(len(capture.values), dtype=float) if numbers is None else numbers
    counted = counted - counted[np.isfinite(counted)][:5].min()
    if rate:
        capture.notes["rate"] = "given"
        return counted / rate
    if stamps is None:
        if len(counted) == 1:
            return counted
        if capture.rate is None:
            has = "no times that advance" if numbers is None else "frame numbers, but no times"
            raise InputError(
                f"it has {has} and states no rate; give the frames a second with --rate"
            )
        capture.notes.setdefault("rate", "from the file")
        return counted / check_rate(capture.rate, "its header")

    capture.notes["rate"] = "from the times"
    times = stamps * (capture.stamp_unit or _infer_unit(capture, _usual_step(stamps)))
    if capture.rate and capture.rate > 0:
        even = times[0] + counted / capture.rate
        if (np.abs(even - times) < max(0.6 / capture.rate, 0.006)).all():  # rounded, as in a TRC
            capture.notes["rate"] = "from the file"
            return even
        if (
            numbers is not None
            and abs(np.nanmedian((even - times)[-5:]))
            > 0.02 * np.nanmax(np.abs(counted)) / capture.rate
        ):
            capture.warnings.append(
                f"its times disagree with its stated {capture.rate:g} Hz; the times are used"
            )
    return times


def _advances(column: Array) -> bool:
    return len(np.unique(column[np.isfinite(column)][:10_000])) > 1


def _counts_frames(stamps: Array, unit: float | None) -> bool:
    """Whole numbers in small steps could be frames or milliseconds."""
    return unit is None and not (stamps % 1 > 0).any() and _usual_step(stamps) < 4


def _usual_step(times: Array) -> float:
    return float(np.median(np.diff(np.unique(times[np.isfinite(times)]))))


def _infer_unit(capture: Capture, step: float) -> float:
    for bound, unit, name in _UNITS:
        if step < bound:
            capture.notes["rate"] = f"from the times, read as {name}"
            return unit
    raise InputError(f"its times go in steps of {step:g}, which fits no unit; give --rate")


def _put_in_order(capture: Capture, times: Array, frames: _Frames) -> tuple[Array, _Frames]:
    """Deal with stamps that repeat or run backwards."""
    steps = np.diff(times)
    repeats = np.flatnonzero(steps == 0)
    if len(repeats) > 0.1 * len(steps) and (steps >= 0).all():
        first, second = (capture.values[frames[repeats[:200] + k]] for k in (0, 1))
        if np.mean(np.nan_to_num(first - second).reshape(len(first), -1).any(axis=1)) > 0.5:
            return _spread(capture, times), np.arange(len(times))

    order = np.argsort(times, kind="stable")
    spacing = np.diff(times[order])
    usual = _usual_step(times)
    if not (steps < -_RESET).any() or (
        spacing.min() > 0.4 * usual and _is_unbroken(steps, spacing)
    ):
        interleaved = np.mean((spacing > 0) & (spacing < 0.4 * usual)) > np.mean(
            (steps > 0) & (steps < 0.4 * usual)
        )
        order = np.arange(len(times)) if interleaved else order
        if (steps < 0).any() and not interleaved:
            capture.warnings.append("its frames are out of order, and are sorted by time")
    else:
        times, order = _mend_clock(capture, times, usual)
    latest = np.maximum.accumulate(times[order])
    kept = order[np.append(True, times[order][1:] > latest[:-1] + 0.4 / MAX_RATE)]
    if len(kept) < len(times):
        capture.warnings.append(
            f"{len(times) - len(kept)} frames have repeated or backward times, and are left out"
        )
    return times[kept], kept


def _is_unbroken(steps: Array, spacing: Array) -> bool:
    """Whether sorting closes the jumps, as it does for shuffled rows but not for a wild stamp."""
    return bool(spacing.max() < 0.5 * np.abs(steps).max())


def _spread(capture: Capture, times: Array) -> Array:
    """Times that are rounded more coarsely than the frames are spaced."""
    capture.warnings.append("different frames share their times, so they are spaced out evenly")
    stamps, firsts, counts = np.unique(times, return_index=True, return_counts=True)
    steps = np.diff(stamps)
    spans = np.minimum(np.append(steps, np.inf), 1.5 * np.median(steps))
    spans[-1] = counts[-1] * np.median(steps / counts[:-1])
    within = np.arange(len(times)) - np.repeat(firsts, counts)
    spread = times + within * np.repeat(spans / counts, counts)
    line = np.polyval(np.polyfit(np.arange(len(times)), times - times[0], 1), np.arange(len(times)))
    even = times[0] + line - line[0]
    return even if np.abs(even - spread).max() < 1.5 * np.median(steps) else spread


def _mend_clock(capture: Capture, times: Array, usual: float) -> tuple[Array, _Frames]:
    """Leave out wild stamps, and carry on after a gap wherever the clock is set back."""
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(times, 2, "reflect"), 5)
    kept = np.flatnonzero(np.abs(times - np.median(windows, axis=1)) < _RESET)
    steps = np.diff(times[kept])
    resets = steps < -_RESET
    if len(kept) < 0.5 * len(times) or resets.sum() > 0.05 * len(times) + 1:
        raise InputError("its times are in no order; give --rate to take the rows as they stand")
    if resets.any():
        capture.warnings.append(
            f"its clock is set back after {times[kept][:-1][resets][0]:.3f} s; what follows is "
            "put after a gap, so its times differ from the file's"
        )
    mended = times.copy()
    mended[kept[1:]] += np.cumsum(np.where(resets, 2 * MAX_GAP + usual - steps, 0.0))
    return mended, kept
