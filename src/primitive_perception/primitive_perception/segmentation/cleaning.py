"""One example, made fit to learn from: evenly sampled, without gaps, jitter or rest."""

import numpy as np
from scipy.ndimage import gaussian_filter1d, median_filter

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.gaps import fill_gaps
from primitive_core.motion import Motion
from primitive_core.primitive import MAX_DURATION
from primitive_perception.segmentation.filtering import without_reference_pose

RATE = 60.0
MIN_FRAMES = 3

_TRACKED = 0.5  # share of the frames in which a joint must be seen
_SPIKE = 5  # samples in the running median, which removes a wrong frame of a 30 Hz sensor
_OUTLIER = np.radians(8)  # from that median; a true peak is nearer, and so is not cut off
_SMOOTHING = 0.025  # seconds
_STILL = 0.15  # share of the example's brisk speed below which it is at rest
_STRAY = 0.03  # share of the movement that may lie outside the part kept, at either end
_MARGIN = 0.05  # seconds of rest kept, so that the movement starts and ends gently


def clean(example: Motion) -> Motion | None:
    """Resample an example at `RATE`, bridge its gaps, and smooth it.

    Args:
        example: Any joints, with NaN where they are not tracked.

    Returns:
        The joints that it tracks for at least half the time, or None if there are none.
    """
    example = without_reference_pose(example)
    seen = np.isfinite(example.angles)
    frames = np.flatnonzero(seen.any(axis=1))
    if len(frames) < MIN_FRAMES:
        return None
    columns = np.flatnonzero(seen[frames[0] : frames[-1] + 1].mean(axis=0) >= _TRACKED)
    if not len(columns):
        return None
    first, last = example.times[frames[[0, -1]]]
    if last - first > MAX_DURATION:
        raise InputError(f"an example lasts {last - first:.0f} s; the limit is {MAX_DURATION:g} s")
    times = np.linspace(first, last, max(MIN_FRAMES, round((last - first) * RATE) + 1))
    angles = np.column_stack(
        [fill_gaps(times, example.times, example.angles[:, j]) for j in columns]
    )
    median = median_filter(angles, size=(_SPIKE, 1), mode="nearest")
    angles = np.where(np.abs(angles - median) > _OUTLIER, median, angles)
    # Smoothing what the first pass removed, and adding it back, keeps 98% of a 3.5 Hz swing.
    smooth = gaussian_filter1d(angles, _SMOOTHING * RATE, axis=0, mode="nearest")
    angles = smooth + gaussian_filter1d(angles - smooth, _SMOOTHING * RATE, axis=0, mode="nearest")
    return Motion(times, tuple(example.joints[j] for j in columns), angles)


def trim(example: Motion) -> Motion:
    """Cut off the rest before and after a movement.

    Args:
        example: As `clean` gives it.
    """
    path = gaussian_filter1d(outline(example), 0.05 * RATE, axis=0, mode="nearest")
    speed = np.linalg.norm(np.gradient(path, axis=0), axis=1)
    moving = np.maximum(speed - _STILL * np.quantile(speed, 0.95), 0)
    if not moving.any():
        return example
    done = np.cumsum(moving) / moving.sum()
    first, last = np.searchsorted(done, [_STRAY, 1 - _STRAY])
    # From there, go outwards for as long as the movement keeps dying down.
    while first > 0 and 0 < moving[first - 1] <= moving[first]:
        first -= 1
    while last < len(moving) - 1 and 0 < moving[last + 1] <= moving[last]:
        last += 1
    return example.between(example.times[first] - _MARGIN, example.times[last] + _MARGIN)


def outline(motion: Motion) -> Array:
    """The positions by which poses are compared.

    Args:
        motion: Any joints.

    Returns:
        (frames, n) metres: x, y and z of the head, elbows, wrists, knees and ankles in the pelvis
        frame; then each joint that the human model lacks, as the arc that a forearm would sweep.
    """
    angles = motion.select(human.JOINTS).angles
    ends = [f"{side}_{end}" for side in human.SIDES for end in ("elbow", "wrist", "knee", "ankle")]
    chosen = [human.LANDMARKS.index(name) for name in ("head", *ends)]
    positions = human.landmark_positions(angles)[:, chosen]
    others = [column for column, joint in enumerate(motion.joints) if joint not in human.JOINTS]
    return np.hstack([positions.reshape(len(motion), -1), human.FOREARM * motion.angles[:, others]])
