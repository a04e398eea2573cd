"""A limb that is nearly straight shows no twist in its bend."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.motion import Points
from primitive_perception.tracking.tracker import Tracker

TIMES = np.arange(90) / 30


def standing(feet=False, **degrees):
    """{name: (frames, 3)} of one pose that is held."""
    angles = np.radians([degrees.get(joint, 0.0) for joint in human.JOINTS])
    points = dict(zip(human.LANDMARKS, human.landmark_positions(angles), strict=True))
    for side in human.SIDES if feet else ():
        shin = human.limb_orientations(angles)[human.LIMBS.index(f"{side}_shin")]
        points[f"{side}_toe"] = points[f"{side}_ankle"] + shin @ (0.14, 0, -0.06)
    return {name: np.tile(at, (len(TIMES), 1)) for name, at in points.items()}


def tracked(points, joint, tracker=None):
    series = Points(TIMES, tuple(points), np.stack(list(points.values()), axis=1))
    return np.degrees((tracker or Tracker()).track(series).select([joint]).angles[:, 0])


@pytest.mark.parametrize("direction", range(0, 360, 45))
@pytest.mark.parametrize(("root", "end"), [("shoulder", "wrist"), ("hip", "ankle")])
def test_a_small_bend_in_any_plane_is_no_twist(root, end, direction):
    points, turn = standing(), np.radians(direction)
    length = human.FOREARM if end == "wrist" else human.SHIN
    points[f"left_{end}"] += (
        length * np.tan(np.radians(10)) * np.array([np.cos(turn), np.sin(turn), 0])
    )
    assert np.abs(tracked(points, f"left_{root}_twist")).max() < 1


@pytest.mark.parametrize("joint", ["elbow", "knee"])
def test_overstretching_is_negative(joint):
    assert tracked(standing(**{f"left_{joint}": -9}), f"left_{joint}") == pytest.approx(-9)


@pytest.mark.parametrize("twist", [-30, 0, 50])
@pytest.mark.parametrize("knee", [-8, 0, 15, 60])
def test_the_foot_shows_how_a_straight_leg_is_turned(twist, knee):
    points = standing(True, right_hip_twist=twist, right_knee=knee, right_hip_flexion=40)
    assert tracked(points, "right_hip_twist") == pytest.approx(twist, abs=0.01)
    assert tracked(points, "right_knee") == pytest.approx(knee, abs=0.01)


def test_a_bent_knee_overrules_the_foot():
    points = standing(True, left_knee=70)
    points["left_toe"] += (0, 0.08, 0)
    assert tracked(points, "left_hip_twist") == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("feet", [False, True])
def test_turning_round_after_a_reference_pose_is_no_swap(feet):
    """With no feet it shows in the arms, which an exchange of sides does not put right."""
    arms = {f"{side}_shoulder_elevation": 90 for side in human.SIDES}
    arms |= {f"{side}_shoulder_sweep": 45 for side in human.SIDES}
    points = standing(feet, left_elbow=90, right_elbow=30, **(arms if feet else {}))
    for name, at in standing(feet, **arms).items():
        points[name] *= (-1, -1, 1)
        points[name][0] = at[0]
    tracker = Tracker()
    assert tracked(points, "left_elbow", tracker)[1:] == pytest.approx(90)
    assert tracker.faults["left-right swaps"] == 0
