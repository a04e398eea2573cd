"""Segmentation into strokes (Fod §5.3), of a recording or of a stream.

SEG-1 cuts where the velocities of several joints cross zero together. SEG-2 cuts where z, the sum
of the squared velocities (eq. 1), is low. Fod set the thresholds by hand; here the data sets them.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Sequence
from itertools import compress, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import unknown_name
from primitive_core.motion import Motion
from primitive_core.stamps import is_jump, is_late
from primitive_perception.segmentation.filtering import CUTOFF, CausalFilter

#: The joints watched by default. Most trackers see too little of the hand to tell its strokes.
WATCHED = tuple(joint for joint in human.JOINTS if "wrist" not in joint)
COINCIDENCE = 0.3  # seconds within which SEG-1's zero crossings count as one boundary

_LEAST_EXCURSION, _MOST_JITTER = math.radians(6), math.radians(20)
_AT_REST = 0.05  # the share of a stroke's own peak speed below which it has not begun
_VALLEY = 0.5  # SEG-2 also cuts where the speed dips below this share of the peaks either side

FrameSpans = list[tuple[int, int]]  # first and last frames


class Stroke(NamedTuple):
    """From one pose to another: times in seconds, the joints that moved, and peak √z in rad/s."""

    start: float
    end: float
    joints: tuple[str, ...]
    peak_speed: float


class Thresholds(NamedTuple):
    """Below `speed` (√z, rad/s) the body rests. A joint counts once it turns by its `excursion`."""

    speed: float
    excursions: Array

    @classmethod
    def from_data(cls, angles: Array, velocities: Array) -> Thresholds:
        """Estimate the thresholds from a stretch of movement and rest.

        Args:
            angles: (frames, joints) finite radians.
            velocities: (frames, joints) rad/s.
        """
        quiet, brisk = np.percentile(np.linalg.norm(velocities, axis=1), (10, 99))
        # How far noise alone swings each joint, judged from its stillest tenth.
        jitter = np.minimum(1.5 * np.percentile(np.abs(velocities), 10, axis=0), _MOST_JITTER)
        widest = float(np.ptp(np.percentile(angles, (1, 99), axis=0), axis=0).max())
        least = max(_LEAST_EXCURSION, 0.1 * widest)
        # The quietest tenth is rest, unless the body never rests: hence the limit. If nothing is
        # much faster than it, there is only noise, and the limit would let that through.
        speed = 2 * quiet if brisk < 2.5 * quiet else min(2 * quiet, 0.15 * brisk)
        return cls(max(speed, 0.01), np.maximum(least, jitter))


def seg1(times: Array, angles: Array, velocities: Array, limits: Thresholds) -> FrameSpans:
    """Strokes between boundaries at which more than one joint stops, starts or turns back.

    Args:
        times: (frames,) seconds.
        angles: (frames, joints) finite radians.
        velocities: (frames, joints) rad/s.
        limits: What counts as movement.

    Returns:
        Each stroke's first and last frame.
    """
    swings = [
        (joint, *swing)
        for joint, least in enumerate(limits.excursions)
        for swing in _swings(angles[:, joint], velocities[:, joint], least)
    ]
    crossings = sorted(
        (swing[2 - begins], begins, number)
        for number, swing in enumerate(swings)
        for begins in (0, 1)
    )
    # A swing shorter than the coincidence, as in a punch, still has two separate ends.
    groups: list[dict[int, int]] = []
    opened = -math.inf
    group_of = np.zeros((len(swings), 2), dtype=int)
    for frame, begins, number in crossings:
        if times[frame] - opened > COINCIDENCE or number in groups[-1]:
            groups.append({})
            opened = times[frame]
        groups[-1][number] = frame
        group_of[number, 1 - begins] = len(groups) - 1

    shared = np.array([len({swings[number][0] for number in group}) > 1 for group in groups], bool)
    spanned = np.zeros(len(groups), dtype=bool)
    for first, last in group_of[shared[group_of].all(axis=1)]:
        spanned[first:last] = True
    frames = [sorted(group.values())[len(group) // 2] for group in groups]
    return [(frames[a], frames[b]) for a, b in pairwise(np.flatnonzero(shared)) if spanned[a]]


def seg2(times: Array, angles: Array, velocities: Array, limits: Thresholds) -> FrameSpans:
    """Strokes in which z is high. Besides at rest, z is low wherever it dips between two peaks.

    Args:
        times: (frames,) seconds.
        angles: (frames, joints) finite radians.
        velocities: (frames, joints) rad/s.
        limits: What counts as movement.

    Returns:
        Each stroke's first and last frame.
    """
    speed = np.linalg.norm(velocities, axis=1)
    edges = np.flatnonzero(np.diff(speed > limits.speed, prepend=False, append=False))
    spans = []
    for rise, fall in edges.reshape(-1, 2).tolist():
        first, last = max(rise - 1, 0), min(fall, len(speed) - 1)
        part = speed[first : last + 1]
        cuts = np.array([0, *_valleys(part), last - first])
        spans += [(first + start, first + end) for start, end in _without_rest(part, cuts)]
    return spans


METHODS = {"seg1": seg1, "seg2": seg2}


def segment(motion: Motion, method: str = "seg2", joints: Sequence[str] = WATCHED) -> list[Stroke]:
    """Cut a motion into strokes.

    Args:
        motion: A filtered, unbroken recording.
        method: "seg1" or "seg2".
        joints: The joints to watch.

    Returns:
        The strokes, in order of time.
    """
    _check_method(method)
    if len(motion) < 3:
        return []
    angles = np.nan_to_num(motion.select(joints).angles)
    velocities = np.gradient(angles, motion.times, axis=0)
    limits = Thresholds.from_data(angles, velocities)
    return _strokes(method, joints, motion.times, angles, velocities, limits)


class StreamSegmenter:
    """Segments frames as they come. Its thresholds follow the last half minute.

    Args:
        method: "seg1" or "seg2".
        joints: The joints to watch, in the order of a frame.
        cutoff: Of the causal low-pass filter, in Hz.
    """

    _LOOK_EVERY = 0.05  # seconds between looks at the frames that no stroke has claimed
    _LOOKS_REMEMBERED = 600
    _LONGEST, _SLOWEST_START = 10.0, 2.0  # seconds: of a stroke, and before it is significant

    def __init__(
        self, method: str = "seg2", joints: Sequence[str] = WATCHED, cutoff: float = CUTOFF
    ) -> None:
        _check_method(method)
        self._method, self._joints = method, tuple(joints)
        self._filter = CausalFilter(cutoff)
        self._wait = 0.1 + (COINCIDENCE if method == "seg1" else 0)  # seconds, to confirm an end
        # A row is a time, the angles and their velocities.
        self._history: deque[Array] = deque(maxlen=self._LOOKS_REMEMBERED)
        self._looks = 0
        self._angles = np.zeros(len(joints))
        self._time = math.inf

    def update(self, time: float, angles: Array) -> list[Stroke]:
        """Take the next frame.

        Args:
            time: Seconds. A gap, or a jump back, starts afresh.
            angles: (joints,) radians, NaN where not tracked.

        Returns:
            The strokes that are now known to be finished.
        """
        if is_late(elapsed := time - self._time):
            return []
        self._time = time
        _, velocities = self._filter.update(time, angles)
        if not is_jump(elapsed):
            # Integrated, the angles do not jump when a joint is lost and found again.
            self._angles += elapsed * velocities
        else:
            self._unclaimed: list[Array] = [np.empty((0, 1 + 2 * len(angles)))]
            self._looked = time
        row = np.concatenate(((time - self._filter.delay,), self._angles, velocities))
        self._unclaimed.append(row[None])
        if time - self._looked < self._LOOK_EVERY:
            return []
        self._looked = time
        self._remember(row)
        return self._look()

    def _remember(self, row: Array) -> None:
        self._history.append(row[1:])
        if self._looks < 10 or self._looks % 10 == 0:
            self._limits = Thresholds.from_data(*np.hsplit(np.array(self._history), 2))
        self._looks += 1

    def _look(self) -> list[Stroke]:
        rows = np.concatenate(self._unclaimed)
        times, count = rows[:, 0], len(self._joints)
        angles, velocities = rows[:, 1 : 1 + count], rows[:, 1 + count :]
        finished: list[Stroke] = []
        keep_from = times[-1] - self._SLOWEST_START
        if (np.ptp(angles, axis=0) >= self._limits.excursions).any():
            strokes = _strokes(self._method, self._joints, times, angles, velocities, self._limits)
            finished = [stroke for stroke in strokes if stroke.end <= times[-1] - self._wait]
            keep_from = finished[-1].end if finished else times[-1] - self._LONGEST
        self._unclaimed = [rows[np.searchsorted(times, keep_from) :]]
        return finished


def _strokes(
    method: str,
    joints: Sequence[str],
    times: Array,
    angles: Array,
    velocities: Array,
    limits: Thresholds,
) -> list[Stroke]:
    """The method's spans, less those in which no joint goes anywhere."""
    strokes = []
    for first, last in METHODS[method](times, angles, velocities, limits):
        span = slice(first, last + 1)
        if last > first and (moved := np.ptp(angles[span], axis=0) >= limits.excursions).any():
            names = tuple(compress(joints, moved))
            peak = math.sqrt((velocities[span] ** 2).sum(axis=1).max())
            strokes.append(Stroke(float(times[first]), float(times[last]), names, peak))
    return strokes


def _swings(angle: Array, velocity: Array, least: float) -> FrameSpans:
    """One joint's significant movements between two zero-velocity crossings."""
    if angle.max() - angle.min() < least:
        return []
    crossings = np.concatenate(([0], np.flatnonzero(np.diff(velocity > 0)) + 1, [len(angle) - 1]))
    significant = np.abs(np.diff(angle[crossings])) >= least
    return list(compress(_without_rest(np.abs(velocity), crossings), significant))


def _valleys(speed: Array) -> list[int]:
    """The frames at which the speed is lowest between two peaks that are much higher."""
    turns = np.r_[0, np.flatnonzero(np.diff(np.diff(speed) > 0)) + 1, len(speed) - 1]
    valleys = []
    peak, low, lowest = 0.0, 0.0, 0
    for frame, value in zip(turns.tolist(), speed[turns].tolist(), strict=True):
        if low < _VALLEY * min(peak, value):
            valleys.append(lowest)
            peak = 0.0
        if value > peak:
            peak = low = value
        elif value < low:
            low, lowest = value, frame
    return valleys


def _without_rest(speed: Array, cuts: NDArray[np.intp]) -> FrameSpans:
    """The spans between cuts that run from the first frame to the last, less their slow ends."""
    starts, frames = cuts[:-1], np.arange(len(speed))
    peaks = np.maximum.reduceat(speed, starts)[np.searchsorted(starts, frames, "right") - 1]
    moving = speed >= _AT_REST * peaks
    firsts = np.minimum.reduceat(np.where(moving, frames, len(speed)), starts) - 1
    lasts = np.maximum.reduceat(np.where(moving, frames, 0), starts) + 1
    firsts, lasts = np.maximum(firsts, starts), np.minimum(lasts, cuts[1:])
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))


def _check_method(method: str) -> None:
    if method not in METHODS:
        raise unknown_name("segmentation method", method, METHODS)
