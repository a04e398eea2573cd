"""Tracking: a stream of landmarks, with its faults repaired, becomes the human model's angles."""

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.motion import Motion, Points
from primitive_perception.tracking.kinematics import SteadyKinematics
from primitive_perception.tracking.stream_faults import FAULTS, StreamGuard

_CHUNK = 8192  # frames solved at once, which bounds the memory used


class Tracker:
    """What the `tracking` node does. Frames give the same angles one at a time or all at once.

    Args:
        swaps: Whether the source can confuse left and right, so that this is to be undone. A rigged
            skeleton cannot.
    """

    def __init__(self, *, swaps: bool = True) -> None:
        self._guard = StreamGuard(swaps)
        self._kinematics = SteadyKinematics()

    @property
    def faults(self) -> dict[str, int]:
        """How often each kind of fault has happened."""
        return dict(zip(FAULTS, self._guard.counts.tolist(), strict=True))

    def update(self, times: Array, positions: Array) -> tuple[Array, Array]:
        """Track the next frames.

        Args:
            times: (frames,) seconds.
            positions: (frames, LANDMARKS, 3) in any unit, with z up and NaN where not seen. The
                left and the right toe may follow, as two more points.

        Returns:
            The times that are kept, and their (kept, JOINTS) radians.
        """
        times, positions = self._guard.update(times, _with_toes(times, positions))
        if not len(times):
            return times, np.empty((0, len(human.JOINTS)))
        return times, self._kinematics.update(times, positions)

    def track(self, points: Points) -> Motion:
        """The angles of `points` that are named as `LANDMARKS`, `left_toe` and `right_toe`."""
        positions = points.select(human.TRACKED).positions
        times, angles, count = np.empty(len(points)), np.empty((len(points), len(human.JOINTS))), 0
        for start in range(0, len(points), _CHUNK):
            frames = slice(start, start + _CHUNK)
            kept, solved = self.update(points.times[frames], positions[frames])
            times[count : count + len(kept)], angles[count : count + len(kept)] = kept, solved
            count += len(kept)
        return Motion(times[:count], human.JOINTS, angles[:count])


def _with_toes(times: Array, positions: Array) -> Array:
    shape = np.shape(positions)
    if shape == (len(times), len(human.LANDMARKS), 3):
        toes = np.full((len(times), len(human.TRACKED) - len(human.LANDMARKS), 3), np.nan)
        return np.concatenate([positions, toes], axis=1)
    if shape != (len(times), len(human.TRACKED), 3):
        raise InputError(f"positions have shape {shape}, not (frames, LANDMARKS, 3)")
    return positions
