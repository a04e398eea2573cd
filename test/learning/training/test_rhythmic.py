"""Finding rhythm in examples, and aligning them by cycle."""

import numpy as np
import pytest
from scipy.signal import find_peaks

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from primitive_learning.training import editing
from primitive_learning.training.examples import learn_library, learn_primitive
from support.performances import STANDING, through_poses, waving


def elbow_swings(motion):
    """Degrees from each of the elbow's peaks but the last, down to the trough after it."""
    elbow = np.degrees(motion.select(["right_elbow"]).angles[:, 0])
    peaks, _ = find_peaks(elbow, prominence=15)
    return elbow[peaks[:-1]] - np.minimum.reduceat(elbow, peaks)[:-1]


@pytest.mark.parametrize(
    ("cycles", "period", "pace", "rate"),
    [(2, 0.8, 0, 60), (3, 0.3, 0, 30), (7, 0.5, 0.08, 15), (20, 0.7, -0.03, 30)],
)
def test_one_example_gives_its_cycles_and_its_swing(cycles, period, pace, rate):
    wave = learn_primitive("wave", [waving(cycles, period, pace=pace, rate=rate, noise=0.01)])
    assert wave.rhythm.cycles == cycles
    assert elbow_swings(wave.motion()) == pytest.approx([60] * (cycles - 1), abs=6)


def test_people_who_wave_differently_average_to_a_full_wave_of_any_length():
    examples = [waving(2, 0.9, 40, way_in=1), waving(3, 0.5, 60), waving(6, 0.4, 80, way_in=0.5)]
    wave = learn_primitive("wave", examples)
    assert wave.rhythm.cycles == 3
    assert wave.rhythm.period * wave.durations.mean() == pytest.approx(0.6, abs=0.03)
    long = wave.with_cycles(9)
    assert elbow_swings(long.motion()) == pytest.approx([60] * 8, abs=6)
    raised = long.angles_at(np.linspace(long.rhythm.start, long.rhythm.end, 200))
    assert np.degrees(raised[:, long.joints.index("right_shoulder_elevation")]).min() > 75
    own = [elbow_swings(wave.motion(mixing)).mean() for mixing in wave.mixing]
    assert own == pytest.approx([40, 60, 80], abs=5)


def test_an_example_whose_swing_the_tracker_lost_does_not_shrink_the_rest():
    wave = learn_primitive("wave", [waving(3), waving(3, swing=0), waving(4, 0.5)])
    assert elbow_swings(wave.motion()).min() > 52


def test_an_example_with_one_swing_beats_where_that_swing_ends():
    wave = learn_primitive("wave", [waving(3), waving(1, 1.2)])
    elbow = wave.joints.index("right_elbow")
    beats = np.degrees(wave.angles_at(wave.rhythm.beats, wave.mixing[1])[:, elbow])
    assert beats == pytest.approx([115] * 3, abs=10)
    assert elbow_swings(wave.motion(wave.mixing[1])) == pytest.approx([60] * 2, abs=6)


def test_an_example_without_beats_keeps_its_own_movement():
    up = STANDING | {"right_shoulder_elevation": 120, "right_shoulder_sweep": 35}
    dips = {0: STANDING, 0.7: up, 1.4: up | {"left_knee": 30}, 2.1: up, 2.8: STANDING}
    wave = learn_primitive("wave", [waving(3), through_poses(dips)])
    knee = wave.motion(wave.mixing[1]).select(["left_knee"]).angles
    assert wave.rhythm.cycles == 3
    assert np.degrees(np.ptp(knee)) == pytest.approx(30, abs=3)


def test_circles_stay_round():
    times = np.arange(240) / 60
    turn = 2 * np.pi * times
    angles = np.c_[1.5 + 0.4 * np.sin(turn), 0.4 * np.cos(turn)]
    joints = ("left_shoulder_elevation", "left_shoulder_sweep")
    circle = learn_primitive("circle", [Motion(times, joints, angles)]).with_cycles(6)
    path = circle.trajectory(samples=600) - (1.5, 0)
    assert np.linalg.norm(path, axis=1) == pytest.approx(0.4, abs=0.03)


def test_single_movements_are_not_rhythmic():
    curl = STANDING | {"right_elbow": 150}  # the hand is farthest forward twice
    examples = [through_poses({0: STANDING, 1: curl, 2: STANDING}, noise=0.02)]
    for example in examples + [strike.motion() for strike in builtin_library()]:
        assert learn_primitive("once", [example]).rhythm is None


def test_adding_and_dropping_examples_keeps_the_rhythm():
    library = learn_library({"wave": [waving(4)]})
    for swing in (40, 80):
        library = editing.add_examples(library, "wave", [waving(4, swing=swing)])
    wave = editing.drop_example(library, "wave", 1)["wave"]
    assert elbow_swings(wave.motion()) == pytest.approx([70] * 3, abs=4)


def test_rhythm_can_be_overridden_either_way():
    library = editing.override(learn_library({"wave": [waving(3)]}), "wave", rhythmic=False)
    assert editing.add_examples(library, "wave", [waving(3)])["wave"].rhythm is None
    assert editing.override(library, "wave", reset=True)["wave"].rhythm.cycles == 3
    few = learn_library({"wave": [waving(3), *[waving(3, swing=0)] * 3]})
    assert few["wave"].rhythm is None
    assert editing.override(few, "wave", rhythmic=True)["wave"].rhythm.cycles == 3
    with pytest.raises(InputError, match="'jab': no example repeats"):
        editing.override(builtin_library(), "jab", rhythmic=True)


def test_real_claps_close_the_hands_once_a_cycle(data):
    claps = [read_motion(data / f"kard/clap/s0{person}_t1.npz") for person in (1, 3, 5)]
    motion = learn_primitive("clap", claps).with_cycles(6).motion().select(human.JOINTS)
    hands = [human.LANDMARKS.index(f"{side}_hand") for side in human.SIDES]
    apart = np.linalg.norm(
        np.diff(human.landmark_positions(motion.angles)[:, hands], axis=1), axis=2
    )
    assert len(find_peaks(-apart[:, 0], prominence=0.1, height=-0.3)[0]) == 6


@pytest.mark.parametrize("people", ["135", "246", "468"])
def test_real_squats_are_single_and_keep_their_depth(data, people):
    def drop(motion):
        ankles = [human.LANDMARKS.index(f"{side}_ankle") for side in human.SIDES]
        positions = human.landmark_positions(motion.select(human.JOINTS).angles)
        return np.ptp(positions[:, ankles, 2].min(axis=1))

    squats = [read_motion(data / f"utd_mhad/squat/s0{person}_t1.csv") for person in people]
    squat = learn_primitive("squat", squats)
    assert squat.rhythm is None
    assert drop(squat.motion()) > 0.85 * np.median([*map(drop, squats)])
