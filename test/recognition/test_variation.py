"""What makes a few examples go further: twins, and the travel asked of a movement."""

from dataclasses import replace

import pytest

from performances import through_poses
from primitive_core import human
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library
from primitive_learning.examples import learn_library
from primitive_perception.recognition import Recognizer
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.travel import Travel
from primitive_perception.recognition.variation import twin


def strike(name, seconds=1.0):
    return builtin_library()[name].motion(None, seconds, 30).select(human.JOINTS)


def gesture(joint):
    return through_poses({0: {}, 0.5: {}, 1: {joint: 120}, 1.5: {}, 2: {}})


@pytest.mark.parametrize(("other", "expected"), [("right_sign", ["left_sign"]), ("curl", [])])
def test_a_style_shown_with_one_arm_is_known_with_its_twin(other, expected):
    examples = {"left_sign": [gesture("left_shoulder_elevation")], other: [gesture("right_elbow")]}
    events = Recognizer(learn_library(examples)).recognize(gesture("left_elbow"))
    assert [event.name for event in events] == expected


def test_left_and_right_by_the_same_arm_are_no_twins():
    jab, hook = builtin_library()["jab"], builtin_library()["hook"]
    library = Library([replace(jab, name="swipe_left"), replace(hook, name="swipe_right"), jab])
    assert [twin(primitive, library) for primitive in library] == [None] * 3


@pytest.mark.parametrize("seconds", [0.5, 2.0])
@pytest.mark.parametrize("size", [0.4, 1.0])
def test_travel_tells_a_movement_s_size_at_any_speed(seconds, size):
    library, angles = builtin_library(), strike("jab", seconds).angles
    limbs = Limbs(library)
    travel = Travel(library, limbs)
    for pose in (angles[0] + size * (angles - angles[0]))[: len(angles) // 2 + 1]:
        travel.update(limbs.vectors(pose))
    assert travel.share(0, 0.5, seconds / 2) == pytest.approx(size, abs=0.12)
