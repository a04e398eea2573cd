"""Which parts matter and what leads, from one example; and the user's overrides."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.vocabulary import builtin_library
from primitive_learning.training import editing
from primitive_learning.training.examples import learn_library, learn_primitive
from support.performances import STANDING, through_poses


def both(**degrees):
    return {f"{side}_{joint}": angle for side in human.SIDES for joint, angle in degrees.items()}


def there_and_back(*poses):
    """With a Kinect's noise."""
    frames = [STANDING, *(STANDING | pose for pose in poses), STANDING]
    return through_poses(dict(enumerate(frames)), rate=30, noise=0.03)


REACH = {"right_shoulder_elevation": 120, "right_shoulder_sweep": -45}
SQUAT = both(hip_flexion=60, knee=65, shoulder_elevation=90, shoulder_sweep=-45)
ARMS, LEGS = {"left_arm", "right_arm"}, {"left_leg", "right_leg"}


@pytest.mark.parametrize(
    ("pose", "parts", "leaders"),
    [
        (SQUAT, ARMS | LEGS, {"left_knee", "right_knee"}),
        ({"left_hip_flexion": 80, **REACH}, {"left_leg", "right_arm"}, {"left_ankle"}),
        (REACH | both(hip_flexion=30, knee=50), LEGS | {"right_arm"}, {"right_hand"}),
        (REACH | both(hip_abduction=12, knee=15), {"right_arm"}, {"right_hand"}),
        (REACH | {"left_elbow": 55}, ARMS, {"right_hand"}),
        ({"waist_pitch": 50}, {"waist"}, {"head"}),
        ({"waist_yaw": 50}, {"waist"}, {"head"}),
        ({"right_knee": 30}, {"right_leg"}, {"right_ankle"}),
    ],
    ids=["squat", "kick", "bowl", "sway", "second arm", "bow", "turn", "tap"],
)
def test_one_example_shows_what_moves_and_what_leads(pose, parts, leaders):
    primitive = learn_primitive("shown", [there_and_back(pose)])
    assert set(primitive.parts) == parts
    assert primitive.effector in leaders


def test_a_hand_leads_when_the_knees_only_take_it_to_the_floor():
    stoop = both(hip_flexion=90, knee=120, shoulder_elevation=110) | {"waist_pitch": 60}
    throw = {"right_shoulder_elevation": 170}
    assert learn_primitive("pick up", [there_and_back(stoop, throw)]).effector == "right_hand"


def test_a_hand_leads_when_a_boxer_dips_and_turns_behind_the_guard():
    dip = both(hip_flexion=35, knee=48, elbow=95, shoulder_elevation=20)
    dip |= {"waist_pitch": 25, "waist_yaw": 40}
    punch = learn_primitive("punch", [there_and_back(dip | {"right_shoulder_elevation": 30})])
    assert set(punch.parts) >= LEGS
    assert punch.effector == "right_hand"


def test_a_long_and_intricate_example_is_reproduced():
    random = np.random.default_rng(0)
    poses = {
        0.25 * n: dict(zip(human.PARTS["left_arm"], random.uniform(10, 70, 4), strict=False))
        for n in range(33)
    }
    example = through_poses(poses, noise=0)
    learnt = learn_library({"a": [example]})
    learnt = editing.override(learnt, "a", rhythmic=False)["a"].motion().select(human.JOINTS)
    hands = [
        human.landmark_positions(each.angles)[:, human.LANDMARKS.index("left_hand")]
        for each in (example, learnt)
    ]
    misses = np.linalg.norm(hands[0][:, None] - hands[1], axis=2).min(axis=1)
    assert np.quantile(misses, 0.9) < 0.015


def test_the_typical_mixture_keeps_a_sweep_that_people_make_at_different_moments():
    bent = REACH | {"right_elbow": 90}
    higher = {"right_shoulder_elevation": 150}
    examples = [there_and_back(bent, REACH, REACH), there_and_back(REACH, REACH | higher, bent)]
    elbow = learn_primitive("a", examples).motion().select(["right_elbow"]).angles
    assert np.degrees(np.ptp(elbow)) > 0.85 * 80


def test_overrides_hold_when_examples_are_added_and_dropped():
    library = learn_library({"squat": [there_and_back(SQUAT)]})
    library = editing.override(library, "squat", moves=["left_arm", "right_leg"])
    library = editing.override(library, "squat", led_by="left_hand")
    library = editing.add_examples(library, "squat", [there_and_back(SQUAT)] * 2)
    squat = editing.drop_example(library, "squat", 0)["squat"]
    assert (squat.parts, squat.effector) == (("left_arm", "right_leg"), "left_hand")
    assert squat.target()[0] > 0.55
    assert set(editing.override(library, "squat", reset=True)["squat"].parts) == ARMS | LEGS


def test_choosing_the_parts_alone_keeps_the_mixing_parameters():
    jab = editing.override(builtin_library(), "jab", moves=["left_arm"])["jab"]
    assert (jab.parts, jab.parameters) == (("left_arm",), ("y", "z"))


@pytest.mark.parametrize(
    ("choices", "cause"),
    [
        ({"moves": ["left_am"]}, "did you mean 'left_arm'"),
        ({"moves": []}, "at least one part"),
        ({"led_by": "left_foot"}, "unknown effector 'left_foot'"),
        ({"moves": ["waist"], "led_by": "left_hand"}, "unless left_arm is among"),
        ({"led_by": "left_knee"}, "'jab': left_leg is not tracked"),
    ],
)
def test_an_impossible_override_says_why(choices, cause):
    with pytest.raises(InputError, match=cause):
        editing.override(builtin_library(), "jab", **choices)
