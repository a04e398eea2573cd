"""The arms' depth, on synthetic poses of a person who faces the camera."""

import numpy as np
import pytest

from primitive_perception.tracking.camera.blazepose import ELBOWS, HIPS, SHOULDERS, WRISTS, Pose
from primitive_perception.tracking.camera.bones import Bones, Settings


def pose(raised, guessed):
    """Straight arms, `raised` degrees towards the camera. The model's are `guessed`."""

    def points(degrees):
        metres, angle = np.zeros((33, 3)), np.radians(degrees)
        along = np.array([0, np.cos(angle), -np.sin(angle)])
        metres[HIPS, 0], metres[SHOULDERS] = (0.1, -0.1), [(0.2, -0.5, 0), (-0.2, -0.5, 0)]
        metres[ELBOWS], metres[WRISTS] = (metres[SHOULDERS] + d * along for d in (0.27, 0.52))
        return metres

    return Pose(300 + 200 * points(raised)[:, :2], points(guessed), np.ones(33), None)


def tracked(poses, rate):
    """Degrees by which the left arm is raised."""
    bones = Bones(Settings(leans=(0, 0)))
    metres = np.array([bones.update(p, 1 / rate if n else np.inf) for n, p in enumerate(poses)])
    _, down, away = (metres[:, WRISTS[0]] - metres[:, SHOULDERS[0]]).T
    return np.degrees(np.arctan2(-away, down))


@pytest.mark.parametrize("rate", [10, 30])
def test_an_arm_that_is_still_in_the_picture_does_not_swing_with_the_models_guess(rate):
    guesses = 15 * np.sin(np.linspace(0, np.pi, rate))
    assert tracked([pose(0, guess) for guess in guesses], rate).max() < 5


@pytest.mark.parametrize("seconds", [0.3, 1, 6])
def test_a_reach_at_the_camera_is_followed_at_any_speed(seconds):
    reach = 85 * np.sin(np.linspace(0, np.pi / 2, round(30 * seconds))) ** 2
    errors = tracked([pose(angle, angle) for angle in reach], 30) - reach
    assert np.abs(errors).max() < 15.01  # its first degrees hardly show in the picture
    assert np.abs(errors[reach > 60]).max() < 5
