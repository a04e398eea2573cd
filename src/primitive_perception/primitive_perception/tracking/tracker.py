"""Tracking: a stream of landmarks, with its faults repaired, becomes the human model's angles."""

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import Motion, Points
from primitive_perception.tracking.kinematics import SteadyKinematics
from primitive_perception.tracking.stream_faults import FAULTS, StreamGuard

_CHUNK = 8192  # frames solved at once, which bounds the memory used


class Tracker:
    """What the `tracking` node does. Frames give the same angles one at a time or all at once."""

    def __init__(self) -> None:
        self._guard = StreamGuard()
        self._kinematics = SteadyKinematics()

    @property
    def faults(self) -> dict[str, int]:
        """How often each kind of fault has happened."""
        return dict(zip(FAULTS, self._guard.counts.tolist(), strict=True))

    def update(self, times: Array, positions: Array) -> tuple[Array, Array]:
        """The next (frames,) seconds and (frames, LANDMARKS, 3) positions, with z up.

        Returns the times that are kept, and their (kept, JOINTS) radians.
        """
        times, positions = self._guard.update(times, positions)
        if not len(times):
            return times, np.empty((0, len(human.JOINTS)))
        return times, self._kinematics.update(times, positions)

    def track(self, points: Points) -> Motion:
        """The angles of a whole recording whose points are named as `human.LANDMARKS`."""
        positions = points.select(human.LANDMARKS).positions
        times, angles, count = np.empty(len(points)), np.empty((len(points), len(human.JOINTS))), 0
        for start in range(0, len(points), _CHUNK):
            frames = slice(start, start + _CHUNK)
            kept, solved = self.update(points.times[frames], positions[frames])
            times[count : count + len(kept)], angles[count : count + len(kept)] = kept, solved
            count += len(kept)
        return Motion(times[:count], human.JOINTS, angles[:count])
