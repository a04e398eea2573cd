"""Lengthening and shortening a rhythmic primitive, and a library's rest posture."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import find_peaks

from primitive_core import human, rbf
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import library_from_bytes, library_to_bytes
from primitive_core.primitive import Primitive
from primitive_core.rhythm import Rhythm
from primitive_core.vocabulary import builtin_library, defensive_posture


def wave(cycles=3):
    """The arm rises for 1 s, the elbow swings by about 1 rad once a second, and the arm drops."""
    seconds = cycles + 2
    times = np.linspace(0, seconds, 400)
    raised = np.sin(np.pi / 2 * np.clip(np.minimum(times, seconds - times), 0, 1)) ** 2
    swing = np.sin(np.pi * np.clip(times - 1, 0, cycles)) ** 2 * (1.1 - 0.04 * times)
    weights = rbf.encode_even(np.c_[2 * raised, raised / 2 + swing][None], 8 * seconds + 1)
    joints = ("right_shoulder_elevation", "right_elbow")
    rhythm = Rhythm(1 / seconds, 1 - 1 / seconds, cycles)
    apex = (cycles + 0.5) / seconds
    return Primitive(
        "wave", joints, joints, weights, [seconds], ("a",), [[0]], "right_hand", apex, rhythm
    )


@pytest.mark.parametrize("taught", [1, 2, 3])
@pytest.mark.parametrize("cycles", [1, 2, 5, 20])
def test_n_cycles_are_n_full_swings_at_the_same_pace_with_the_arm_up(taught, cycles):
    longer = wave(taught).with_cycles(cycles)
    motion = longer.motion()
    beats, peaks = find_peaks(motion.angles[:, 1], prominence=0.3, height=0)
    assert motion.times[beats] == pytest.approx(1.5 + np.arange(cycles), abs=0.03)
    assert peaks["peak_heights"] == pytest.approx(1.5, abs=0.06)
    assert motion.between(1, cycles + 1).angles[:, 0] == pytest.approx(2, abs=0.02)
    assert motion.angles[[0, -1]] == pytest.approx(0, abs=0.02)
    assert longer.rhythm.start * motion.duration == pytest.approx(1)
    assert longer.rhythm.period * motion.duration == pytest.approx(1)
    assert longer.target() == pytest.approx(wave(taught).target(), abs=0.03)


@pytest.mark.parametrize("cycles", [0, -1, 2.5, 101, float("nan")])
def test_a_bad_number_of_cycles_is_refused(cycles):
    with pytest.raises(InputError, match="whole number from 1 to 100"):
        wave().with_cycles(cycles)


def test_a_strike_has_no_cycles():
    with pytest.raises(InputError, match="'jab' is not rhythmic"):
        builtin_library()["jab"].with_cycles(2)


def test_the_rhythm_and_the_overrides_are_stored():
    primitive = replace(wave(), overridden=("effector",))
    [read] = library_from_bytes(library_to_bytes(Library([primitive])), "file")
    assert (read.rhythm, read.overridden) == (primitive.rhythm, ("effector",))


def test_the_rest_is_the_guard_for_strikes_and_the_teacher_s_stance_otherwise():
    mixed = builtin_library().with_primitive(wave())
    for rest in (mixed.rest, *(primitive.rest for primitive in builtin_library())):
        assert rest == pytest.approx(defensive_posture(), abs=0.002)
    assert mixed["wave"].rest == pytest.approx(np.zeros(len(human.JOINTS)), abs=0.01)


@pytest.mark.parametrize("knees", [(1.5, 0.1), (0.1, 1.5)])
def test_standing_up_and_sitting_down_both_rest_standing(knees):
    weights = rbf.encode_even(np.linspace(*knees, 100)[None, :, None])
    joints = ("left_knee",)
    primitive = Primitive("a", joints, joints, weights, [1], ("a",), [[0]], "left_knee", 1)
    assert primitive.rest[human.JOINTS.index("left_knee")] == pytest.approx(0.1, abs=0.01)
