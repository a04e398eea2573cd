"""Tracking: a stream of landmarks becomes the human model's angles, continuous in time."""

import math

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.inverse_kinematics import headings, joint_angles
from primitive_core.motion import Motion, Points

# A twist shows only in the plane of the elbow or knee below it. It is held while that hinge is
# straighter than the first angle, and believed outright once it is bent past the second.
_STRAIGHT, _BENT = math.radians(4), math.radians(24)
_IMPOSSIBLE_TWIST = math.radians(160)  # a hinge that seems to bend backwards
_TWIST_SPEED = 30.0  # rad/s
_REFERENCE_PERIOD = 1 / 30
_CHUNK = 8192  # frames solved at once, which bounds the memory used


class Tracker:
    """Causal inverse kinematics. Frames give the same angles one at a time or all at once."""

    def __init__(self) -> None:
        self._time = -math.inf
        self._heading = 0.0
        self._twists = [0.0] * 4

    def update(self, times: Array, positions: Array) -> Array:
        """The next (frames,) times and (frames, LANDMARKS, 3) positions → (frames, JOINTS)."""
        seen = np.isfinite(positions).all(axis=-1, keepdims=True)
        positions = np.where(seen, positions, np.nan)
        return joint_angles(
            positions,
            self._hold_heading(headings(positions)),
            lambda twists, bends: self._steady(times, twists, bends),
        )

    def _hold_heading(self, measured: Array) -> Array:
        for frame in np.flatnonzero(np.isnan(measured)):
            measured[frame] = measured[frame - 1] if frame else self._heading
        self._heading = measured[-1]
        return measured

    def _steady(self, times: Array, twists: Array, bends: Array) -> Array:
        trust = np.clip((bends - _STRAIGHT) / (_BENT - _STRAIGHT), 0, 1)
        doubt = np.where(np.abs(twists) > _IMPOSSIBLE_TWIST, 1.0, 1 - trust * trust)
        rows = twists.tolist()
        for time, row, doubts in zip(times.tolist(), rows, doubt.tolist(), strict=True):
            elapsed, self._time = abs(time - self._time), time
            limit = _TWIST_SPEED * elapsed
            for limb, measured in enumerate(row):
                if not math.isnan(measured):
                    gain = 1 - doubts[limb] ** (elapsed / _REFERENCE_PERIOD)
                    step = gain * (measured - self._twists[limb])
                    self._twists[limb] += max(-limit, min(limit, step))
                    row[limb] = self._twists[limb]
        return np.array(rows)


def track(points: Points) -> Motion:
    """The angles of a whole recording whose points are named as `human.LANDMARKS`."""
    positions = points.select(human.LANDMARKS).positions
    angles = np.empty((len(points), len(human.JOINTS)))
    tracker = Tracker()
    for start in range(0, len(points), _CHUNK):
        frames = slice(start, start + _CHUNK)
        angles[frames] = tracker.update(points.times[frames], positions[frames])
    return Motion(points.times, human.JOINTS, angles)
