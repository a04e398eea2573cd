"""What makes a few examples go further: twins, and waiting where two primitives begin alike."""

from dataclasses import replace

import pytest

from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Recognizer
from primitive_perception.recognition.variation import twin
from support.performances import through_poses


def gesture(joint):
    far = 20 if joint.endswith("elbow") else 120  # on guard, an elbow is already bent
    return through_poses({0: {}, 0.5: {}, 1: {joint: far}, 1.5: {}, 2: {}})


@pytest.mark.parametrize(
    ("other", "shown", "expected"),
    [("right_sign", 1, ["left_sign"]), ("curl", 1, []), ("right_sign", 10, [])],
)
def test_a_twin_lends_its_style_where_examples_are_few(other, shown, expected):
    raised = [gesture("left_shoulder_elevation")] * shown
    examples = {"left_sign": raised, other: [gesture("right_elbow")]}
    events = Recognizer(learn_library(examples)).recognize(gesture("left_elbow"))
    assert [event.name for event in events] == expected


def test_left_and_right_by_the_same_arm_are_no_twins():
    jab, hook = builtin_library()["jab"], builtin_library()["hook"]
    library = Library([replace(jab, name="swipe_left"), replace(hook, name="swipe_right"), jab])
    assert [twin(primitive, library) for primitive in library] == [None] * 3


def test_two_primitives_that_begin_alike_are_told_apart_once_they_part():
    def reach(sweep, lift=85):
        out = {"left_shoulder_elevation": lift, "left_elbow": 10}
        return through_poses(
            {0: {}, 0.5: {}, 1: out, 1.3: out | {"left_shoulder_sweep": sweep}, 1.7: {}, 2.2: {}}
        )

    recognizer = Recognizer(learn_library({"inwards": [reach(-45)], "outwards": [reach(45)]}))
    for name, sweep in (("inwards", -38), ("outwards", 38)):
        [event] = recognizer.recognize(reach(sweep, lift=78))
        assert event.name == name
        assert 1 < event.decided_at < 1.4
