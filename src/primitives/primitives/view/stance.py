"""Where a person's pelvis is above the floor, which their joint angles do not say."""

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array

ANKLE_HEIGHT = 0.07  # metres, of a foot that is flat on the floor

_ANKLES = [human.LANDMARKS.index(f"{side}_ankle") for side in human.SIDES]
#: How near each landmark can come to the floor, in metres.
_CLEARANCE = np.array(
    [ANKLE_HEIGHT if name.endswith(("ankle", "knee")) else 0.03 for name in human.LANDMARKS]
)
_LIFT = 0.03  # metres: a foot this much above the other bears 1/e as much weight
_RECENTRING = 0.01  # share of the way back to the figure's spot, in each frame
_FARTHEST = 0.35  # metres from that spot, so that someone who walks stays in the picture


class Stance:
    """Leg odometry: the lowest point of the body is on the floor, and a planted foot stays put.

    So a squat lowers the pelvis and moves it back, and a kick leaves the standing foot still.
    """

    def __init__(self) -> None:
        self._feet: Array | None = None  # (2, 2): x and y of each ankle on the floor
        self._ankles: Array = np.zeros((2, 3))  # and where they were then, in the pelvis frame

    def pelvis(self, landmarks: Array) -> Array:
        """Where the pelvis would be in a pose that is reached from the present one.

        Args:
            landmarks: (LANDMARKS, 3) metres, in the pelvis frame.

        Returns:
            (3,) metres from the figure's spot on the floor.
        """
        ankles = landmarks[_ANKLES]
        if self._feet is None:
            shift = -ankles[:, :2].mean(axis=0)
        else:
            load = np.exp((ankles[:, 2].min() - ankles[:, 2]) / _LIFT)
            load /= ((ankles - self._ankles) ** 2).sum(axis=1) + 1e-8  # a swinging foot bears none
            shift = load @ (self._feet - ankles[:, :2]) / load.sum()
        return np.append(shift, (_CLEARANCE - landmarks[:, 2]).max())

    def step(self, landmarks: Array) -> Array:
        """As `pelvis`, and take `landmarks` as the present pose. Call it once a frame."""
        pelvis = self.pelvis(landmarks)
        feet = landmarks[_ANKLES, :2] + pelvis[:2]
        centre = feet.mean(axis=0)
        distance = max(float(np.linalg.norm(centre)), 1e-9)
        level = abs(np.diff(landmarks[_ANKLES, 2])[0]) < _LIFT
        self._feet = feet - centre * max(_RECENTRING * level, 1 - _FARTHEST / distance)
        self._ankles = landmarks[_ANKLES]
        return pelvis
