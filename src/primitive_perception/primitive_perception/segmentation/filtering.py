"""Filtering (Fod §5.2): drift removal, a zero-phase filter for recordings, a causal one for live.

Fod's filter, of order 10 at 3.7 Hz, flattens a punch and delays a live signal by 260 ms. The
default here is lighter and cuts higher. Cutoffs are in Hz, whatever the sensor's rate.
"""

import math

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.gaps import fill_gaps
from primitive_core.motion import Motion, Points
from primitive_core.stamps import is_jump

CUTOFF = 8.0

_LEAP = 0.5  # a chord of the unit sphere: a limb turns by 29° from one frame to the next
_SETTLED = 0.2  # share of the leap that no limb turns in the frames after it


def remove_drift(points: Points, origin: str) -> Points:
    """The points relative to one of them, in metres along the same axes.

    Args:
        points: Any named points.
        origin: The name of that point. Fod uses the shoulder.
    """
    centre = points.select([origin]).positions
    return Points(points.times, points.names, points.positions - centre)


def without_reference_pose(motion: Motion) -> Motion:
    """Drop the first frame if the body jumps from it: many BVH files open with a T-pose.

    Args:
        motion: A whole recording.
    """
    if len(motion) < 7:
        return motion
    opening = motion.between(motion.times[0], motion.times[6]).select(human.JOINTS)
    turns = np.linalg.norm(np.diff(human.limb_directions(opening.angles), axis=0), axis=-1)
    leap, *later = np.nan_to_num(turns).max(axis=1)
    leaps = leap > _LEAP and max(later) < _SETTLED * leap
    return motion.between(motion.times[1], motion.times[-1]) if leaps else motion


def zero_phase_filter(
    motion: Motion, cutoff: float = CUTOFF, order: int = 4, max_rate: float = math.inf
) -> Motion:
    """Pass a motion through a Butterworth low-pass, forwards and then backwards.

    Args:
        motion: An unbroken stretch. Its gaps are bridged by straight lines.
        cutoff: Hz. It is lowered to 0.45 of the result's rate if it is above that.
        order: Of the filter, each way.
        max_rate: Hz. A faster motion is decimated by a whole factor.

    Returns:
        The motion, evenly sampled. A joint that is never tracked stays NaN.
    """
    from scipy import signal  # slow to import, and the attention node has no use for it

    _check_cutoff(cutoff)
    if len(motion) < 2:
        return motion
    period = max(float(np.median(np.diff(motion.times))), 0.25 * motion.duration / len(motion))
    grid = np.linspace(motion.times[0], motion.times[-1], round(motion.duration / period) + 1)
    rate = (len(grid) - 1) / motion.duration
    step = max(1, math.ceil(rate / max_rate - 0.05))
    sections = signal.butter(order, min(cutoff, 0.45 * rate / step), fs=rate, output="sos")
    padding = min(len(grid) - 1, math.ceil(3 * rate / cutoff))

    angles = np.full((len(grid[::step]), len(motion.joints)), np.nan)
    for joint, column in enumerate(motion.angles.T):  # one at a time, which bounds the memory
        if np.isfinite(column).any():
            even = fill_gaps(grid, motion.times, column)
            angles[:, joint] = signal.sosfiltfilt(sections, even, padlen=padding)[::step]
    return Motion(grid[::step], motion.joints, angles)


class CausalFilter:
    """A third-order Butterworth low-pass in continuous time, so that stamps may be uneven.

    It is solved exactly for an input that runs straight from each frame to the next.

    Args:
        cutoff: Hz.

    Attributes:
        delay: Seconds by which slow movement comes out late.
    """

    def __init__(self, cutoff: float = CUTOFF) -> None:
        _check_cutoff(cutoff)
        omega = 2 * math.pi * cutoff
        poles = omega * np.exp(1j * math.pi * np.array([1, 2 / 3, -2 / 3]))
        residues = np.array([omega**3 / np.prod(p - poles[poles != p]) for p in poles])
        # The third mode is the conjugate of the second, so the second counts twice.
        self._poles = poles[:2, None]
        self._outputs = np.array([residues, residues * poles])[:, :2] * (1, 2)
        self.delay = 2 / omega
        self._time = math.inf

    def update(self, time: float, angles: Array) -> tuple[Array, Array]:
        """Filter the next frame.

        Args:
            time: Seconds. A gap, or a jump back, starts the filter afresh.
            angles: (joints,) radians, NaN where not tracked.

        Returns:
            (joints,) filtered angles in radians, and (joints,) velocities in rad/s.
        """
        elapsed, self._time = time - self._time, time
        if elapsed > 0 and not is_jump(elapsed):
            slope = (angles - self._last) / elapsed
            slope[np.isnan(slope)] = 0.0
            decay = np.exp(self._poles * elapsed)
            self._modes: Array = decay * self._modes + (decay - 1) / self._poles**2 * slope
        else:
            self._modes = np.zeros((2, len(angles)))
        self._last: Array = angles
        offsets, velocities = (self._outputs @ self._modes).real
        return angles + offsets, velocities


def _check_cutoff(cutoff: float) -> None:
    if not 0.1 <= cutoff <= 1000:
        raise InputError(f"the cutoff must be from 0.1 to 1000 Hz, not {cutoff:g}")
