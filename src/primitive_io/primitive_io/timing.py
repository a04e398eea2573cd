"""One increasing time axis in seconds, from stamps and frame numbers as they come."""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.stamps import put_in_order, spread_evenly, usual_step
from primitive_core.timing import MAX_RATE, MIN_RATE
from primitive_io.capture import Capture
from primitive_perception.tracking.limits import check_rate

#: The unit of stamps whose usual step is below each bound. Kinect counts in ticks of 100 ns.
_UNITS = (
    (0.5, 1.0, "s"),
    (500, 1e-3, "ms"),
    (1e5, 1e-6, "µs"),
    (1e6, 1e-7, "100 ns"),
    (5e8, 1e-9, "ns"),
)
_FAR = 10.0  # seconds from the rest, beyond which a first or last stamp is wrong
_LAST_ROS_TIME = 2.0**31 - 1

_Frames = NDArray[np.intp]


def settle_times(capture: Capture, rate: float | None) -> tuple[Array, _Frames]:
    """Work out when each frame was taken.

    Args:
        capture: Its stamps, frame numbers and stated rate are used. It gains notes and warnings.
        rate: Frames a second, in place of the file's own timing; None to use that.

    Returns:
        Increasing times in seconds, and the index of the capture's frame that goes with each.
    """
    if not len(capture.values):
        raise InputError("it holds no frames")
    times = _seconds(capture, rate)
    frames = np.flatnonzero(np.isfinite(times))
    if len(frames) < len(times):
        capture.warnings.append(f"frames with no time are left out ({len(times) - len(frames)})")
    times = times[frames]
    if (np.diff(times) < 0.5 / MAX_RATE).any():
        check_rate(max(1 / usual_step(times), MIN_RATE), "its timing")
        times, order = _repair(capture, times, frames)
        frames = frames[order]
    if len(times) > 3 and (far := np.diff(times)[[0, -1]] > _FAR).any():
        capture.warnings.append("a frame whose time is far from all the others is left out")
        inner = slice(int(far[0]), len(times) - int(far[1]))
        times, frames = times[inner], frames[inner]
    if len(times) > 1:
        check_rate(1 / usual_step(times), "its timing")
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
            has = (
                "no advancing times in numbers or as h:mm:ss,"
                if numbers is None
                else "frame numbers, but no times"
            )
            raise InputError(
                f"it has {has} and states no rate; give the frames a second with --rate"
            )
        capture.notes.setdefault("rate", "from the file")
        return counted / check_rate(capture.rate, "its header")

    capture.notes["rate"] = "from the times"
    times = stamps * (capture.stamp_unit or _infer_unit(capture, usual_step(stamps)))
    if capture.rate and MIN_RATE <= capture.rate <= MAX_RATE:
        even = counted / capture.rate
        errors = (times - even)[np.isfinite(times - even)]
        if len(errors) and np.ptp(errors) < max(0.6 / capture.rate, 0.011):  # rounded, as in a TRC
            capture.notes["rate"] = "from the file"
            return even + errors[0]
        expected = (1 / capture.rate, usual_step(even))
        if all(abs(usual_step(times) / step - 1) > 0.2 for step in expected):
            capture.warnings.append(
                f"its times disagree with its stated {capture.rate:g} Hz; the times are used"
            )
    return times


def _advances(column: Array) -> bool:
    return len(np.unique(column[np.isfinite(column)][:10_000])) > 1


def _counts_frames(stamps: Array, unit: float | None) -> bool:
    """Whole numbers in small steps could be frames or milliseconds."""
    whole = unit is None and not (stamps % 1 > 0).any()
    return bool(whole and usual_step(stamps) < 4 and np.mean(np.diff(stamps) == 0) < 0.6)


def _infer_unit(capture: Capture, step: float) -> float:
    for bound, unit, name in _UNITS:
        if step < bound:
            capture.notes["rate"] = f"from the times, read as {name}"
            return unit
    raise InputError(f"its times go in steps of {step:g}, which fits no unit; give --rate")


def _repair(capture: Capture, times: Array, frames: _Frames) -> tuple[Array, _Frames]:
    """Deal with stamps that repeat or run backwards."""
    steps = np.diff(times)
    repeats = np.flatnonzero(steps == 0)
    often = len(repeats) > 0.1 * len(steps) and (steps >= 0).all()
    if often and _share_stamps(capture.values, frames, repeats[:200]):
        return spread_evenly(times, capture.warnings), np.arange(len(times))
    return put_in_order(times, capture.warnings)


def _share_stamps(values: Array, frames: _Frames, repeats: _Frames) -> bool:
    """Whether rows of one stamp are successive frames, and not copies of one."""

    def change(rows: int) -> float:
        later = frames[np.minimum(repeats + rows, len(frames) - 1)]
        differences = np.nan_to_num(np.abs(values[later] - values[frames[repeats]]))
        return float(np.median(differences.reshape(len(repeats), -1).sum(axis=1)))

    if min(change(rows) for rows in range(2, 7)) < 0.2 * change(1):
        raise InputError(
            "rows of the same time seem to be different people; head the column that tells them "
            "apart 'person', and choose one with --person"
        )
    return change(1) > 0
