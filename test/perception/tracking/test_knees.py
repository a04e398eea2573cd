"""A squat keeps its depth where the tracker shortens the legs, and nothing else is changed."""

import numpy as np
import pytest

from primitive_core import human
from primitive_perception.tracking.tracker import Tracker

TIMES = np.arange(90) / 30
DEPTH = np.sin(np.pi * np.clip(TIMES - 1, 0, 1.5) / 1.5) ** 2
HIPS, KNEES, ANKLES = (
    [human.LANDMARKS.index(f"{side}_{part}") for side in human.SIDES]
    for part in ("hip", "knee", "ankle")
)


def crouch(sides=human.SIDES, lean=15):
    angles = np.zeros((len(TIMES), len(human.JOINTS)))
    angles[:, human.JOINTS.index("waist_pitch")] = np.radians(lean) * DEPTH
    for side in sides:
        angles[:, human.JOINTS.index(f"{side}_hip_flexion")] = np.radians(70) * DEPTH
        angles[:, human.JOINTS.index(f"{side}_knee")] = np.radians(120) * DEPTH
    return human.landmark_positions(angles)


def shortened(positions):
    """Each knee 60% of the way to the line from its hip to its ankle, as a Kinect puts it."""
    positions = positions.copy()
    positions[:, KNEES] += 0.6 * (positions[:, [HIPS, ANKLES]].mean(axis=1) - positions[:, KNEES])
    return positions


def tracked(positions):
    return human.landmark_positions(Tracker().update(TIMES, positions)[1])


def directions(positions):
    bones = np.diff(positions[:, [HIPS, KNEES, ANKLES]], axis=1)
    return bones / np.linalg.norm(bones, axis=-1, keepdims=True)


@pytest.mark.parametrize("unit", [1, 1000])
def test_a_squat_with_shortened_legs_keeps_its_depth(unit):
    true = crouch()
    drop = np.ptp(tracked(unit * shortened(true))[:, ANKLES, 2])
    assert drop == pytest.approx(np.ptp(true[:, ANKLES, 2]), rel=0.1)


@pytest.mark.parametrize(
    "positions",
    [
        pytest.param(crouch(), id="bones of constant length"),
        pytest.param(shortened(crouch(["left"])), id="one leg raised"),
        pytest.param(shortened(crouch(lean=110)), id="a stoop"),
        pytest.param(crouch() * np.linspace(1, 0.98, len(TIMES))[:, None, None], id="noise"),
    ],
)
def test_other_legs_point_as_they_were_seen(positions):
    np.testing.assert_allclose(directions(tracked(positions)), directions(positions), atol=0.02)


def test_a_shorter_person_after_a_gap_is_not_given_the_legs_of_the_last():
    tracker, child = Tracker(), 0.7 * crouch()[45:]
    tracker.update(TIMES, crouch())
    tracker.update(3 + TIMES[:30], np.full((30, *child.shape[1:]), np.nan))
    seen = human.landmark_positions(tracker.update(4 + TIMES[:45], child)[1])
    np.testing.assert_allclose(directions(seen), directions(child), atol=0.02)
