"""From the pose model's points to landmarks: smoothed, stood upright, and without its guesses.

The world here has x away from the camera, y to the picture's left and z up, and its origin between
the person's hips.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.arrays import Array, normalized
from primitive_core.stamps import is_jump
from primitive_perception.tracking.camera.blazepose import (
    ANKLES,
    EARS,
    ELBOWS,
    HIPS,
    KNEES,
    POINTS,
    SHOULDERS,
    WRISTS,
    Pose,
)
from primitive_perception.tracking.camera.bones import Bones
from primitive_perception.tracking.camera.visibility import seen_points

#: The model's left and right point for each landmark. Its points on the hands are too rough to give
#: the wrists' angles.
PAIRS = {
    "ear": EARS,
    "shoulder": SHOULDERS,
    "elbow": ELBOWS,
    "wrist": WRISTS,
    "hip": HIPS,
    "knee": KNEES,
    "ankle": ANKLES,
}
_FROM_CAMERA = np.array([[0.0, 0, 1], [-1, 0, 0], [0, -1, 0]])
_UP = np.array([0.0, 0, 1])
_ROWS = [human.LANDMARKS.index(f"{side}_{part}") for part in PAIRS for side in human.SIDES]
_POINTS = [point for pair in PAIRS.values() for point in pair]


@dataclass(frozen=True)
class Settings:
    """The leans are medians over UTD-MHAD's odd-numbered people. The rest is not fitted.

    Attributes:
        head_lean, torso_lean, thigh_lean, shin_lean: Radians by which the model tips each part of
            an upright person forwards, where it has to guess the depth.
        cutoff: Hz, of the low-pass filter on a point that is still.
        cutoff_gain: Hz that are added for each m/s, so that fast movement does not lag.
        first_look: Seconds over which the camera's tilt is first averaged.
        tilt_rate: Radians a second at which that estimate can change from then on.
        most_tilt: Radians. A person who leans further from the picture's up is really leaning.
    """

    head_lean: float = math.radians(15)
    torso_lean: float = math.radians(10)
    thigh_lean: float = math.radians(3)
    shin_lean: float = math.radians(20)
    cutoff: float = 1.5
    cutoff_gain: float = 8.0
    first_look: float = 0.3
    tilt_rate: float = math.radians(1.5)
    most_tilt: float = math.radians(35)


class Body:
    """One person's landmarks, frame after frame.

    The camera's tilt is taken from how the person stands: along their legs if these are seen and
    straight, and otherwise along their back. It changes too slowly to take away a bow.

    Args:
        settings: The model's biases, and the filters.

    Attributes:
        seen: (33,) which of the model's points are tracked.
    """

    def __init__(self, settings: Settings | None = None) -> None:
        self._settings = settings or Settings()
        self.seen = np.zeros(POINTS, bool)
        self._time, self._watched = -math.inf, 0.0
        self._points, self._velocities = np.zeros((2, POINTS, 3))
        self._up, self._bones = _UP, Bones()

    def update(self, time: float, pose: Pose, size: tuple[int, int]) -> Array:
        """The next frame.

        Args:
            time: When the picture was taken, in seconds.
            pose: What the model made of it.
            size: The picture's width and height, in pixels.

        Returns:
            (LANDMARKS, 3) metres with z up. NaN where the model only guesses.
        """
        elapsed, self._time = time - self._time, time
        afresh = is_jump(elapsed) or elapsed <= 0
        self.seen = seen_points(pose, size, self.seen & (not afresh))
        measured = self._bones.update(pose, math.inf if afresh else elapsed) @ _FROM_CAMERA.T
        if afresh:
            self._points, self._velocities = measured, np.zeros((POINTS, 3))
        else:
            self._smooth(measured, elapsed)
        points = self._without_lean(self._points, pose.facing)
        self._follow_tilt(points, 1 / 30 if afresh else elapsed)
        axis = np.cross(self._up, _UP)
        upright = Rotation.from_quat([*axis, 1 + self._up @ _UP]).apply(points)
        upright[~self.seen] = np.nan
        landmarks = np.full((len(human.LANDMARKS), 3), np.nan)
        landmarks[_ROWS] = upright[_POINTS]
        return landmarks

    def _smooth(self, measured: Array, elapsed: float) -> None:
        """The 1€ filter (Casiez, Roussel and Vogel, 2012)."""

        def share(cutoff: Array | float) -> Array:
            return np.asarray(1 - np.exp(-2 * np.pi * cutoff * elapsed))

        change = measured - self._points
        self._velocities += share(self._settings.cutoff) * (change / elapsed - self._velocities)
        speeds = np.linalg.norm(self._velocities, axis=1, keepdims=True)
        cutoffs = self._settings.cutoff + self._settings.cutoff_gain * speeds
        self._points = self._points + share(cutoffs) * change

    def _without_lean(self, points: Array, facing: float) -> Array:
        """The lean is in depth, so a person who is seen from the side has none."""

        def tipped(bones: Array, lean: float) -> Array:
            cos, sin = math.cos(facing * lean), math.sin(facing * lean)
            return bones @ np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]])

        settings, result = self._settings, points.copy()
        result[SHOULDERS] = tipped(points[SHOULDERS], settings.torso_lean)
        for arm in (ELBOWS, WRISTS):
            result[arm] += result[SHOULDERS] - points[SHOULDERS]
        head = points[EARS] - points[SHOULDERS].mean(axis=0)
        result[EARS] = result[SHOULDERS].mean(axis=0) + tipped(head, settings.head_lean)
        result[KNEES] = points[HIPS] + tipped(points[KNEES] - points[HIPS], settings.thigh_lean)
        result[ANKLES] = result[KNEES] + tipped(points[ANKLES] - points[KNEES], settings.shin_lean)
        return result

    def _follow_tilt(self, points: Array, elapsed: float) -> None:
        shoulders, hips, knees, ankles = (
            points[pair].mean(axis=0) for pair in (SHOULDERS, HIPS, KNEES, ANKLES)
        )
        stands = (
            self.seen[ANKLES].all() and normalized(hips - knees) @ normalized(knees - ankles) > 0.9
        )
        along = normalized(hips - ankles if stands else shoulders - hips)
        if not along @ _UP > math.cos(self._settings.most_tilt):
            return
        self._watched += elapsed
        step = along - self._up
        if self._watched < self._settings.first_look:
            step *= elapsed / self._watched
        else:
            step *= min(1.0, self._settings.tilt_rate * elapsed / (np.linalg.norm(step) + 1e-9))
        self._up = normalized(self._up + step)
