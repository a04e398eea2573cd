"""When events and ends are given: both ways of deciding, rhythm, and what was not taught."""

from functools import cache

import numpy as np
import pytest

from benchmarks.recognition_rhythm import BOUTS, bout, follow, taught_bouts
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Recognizer
from support.performances import perform, through_poses

both_ways = pytest.mark.parametrize("decide", ["early", "end"])


@cache
def of_strikes(decide):
    return Recognizer(builtin_library(), decide=decide)


@cache
def of_bouts(decide):
    return Recognizer(taught_bouts(1), decide=decide)


def names(events):
    return [event.name for event in events]


def end_to_end(*motions):
    angles = np.concatenate([motion.angles for motion in motions])
    return Motion(np.arange(len(angles)) * motions[0].times[1], motions[0].joints, angles)


@both_ways
def test_each_movement_has_one_event_and_one_end_with_its_real_times(decide):
    motion, labels = perform(["jab", "wave", "uppercut", "uppercut", "bow", "shield"], rate=30)
    strikes = [label for label in labels if label.name in builtin_library()]
    events, ends = follow(of_strikes(decide), motion)
    assert names(events) == names(ends) == names(strikes)
    for event, end, label in zip(events, ends, strikes, strict=True):
        assert (end.start, end.end) == pytest.approx(label[:2], abs=0.15)
        assert (end.cycles, end.confirmed) == (1, True)
        if decide == "end":
            assert (event.start, event.end, event.phase) == (end.start, end.end, 1)
            assert label.end - 0.1 < event.decided_at < label.end + 0.4


@both_ways
def test_a_whole_recording_gives_the_events_that_its_frames_do(decide):
    motion, _ = perform(None, rate=45, seed=4)
    motion.angles[300:330] = np.nan
    at_once, (one_by_one, _) = (
        of_strikes(decide).recognize(motion),
        follow(of_strikes(decide), motion),
    )
    assert len(at_once) >= 9
    for first, second in zip(at_once, one_by_one, strict=True):
        assert (first.name, first.decided_at) == (second.name, second.decided_at)
        assert (first.end, first.confidence) == pytest.approx((second.end, second.confidence), 1e-5)


def test_a_movement_that_only_begins_like_a_primitive_is_not_confirmed():
    jab = builtin_library()["jab"].motion(None, 0.8, 30)
    poses = jab.angles[np.r_[[0] * 15, np.arange(14), [13] * 40]]
    poses[29:, jab.joints.index("left_shoulder_sweep")] += np.minimum(np.arange(40) / 12, 1.2)
    motion = Motion(np.arange(len(poses)) / 30, jab.joints, poses)
    _, [end] = follow(of_strikes("early"), motion)
    assert (end.name, end.confirmed) == ("jab", False)
    assert follow(of_strikes("end"), motion) == ([], [])


@pytest.mark.parametrize("fault", ["lost", "pause"])
def test_a_bout_ends_when_the_stream_breaks(fault):
    motion, recognizer = bout("wave", 9, np.random.default_rng(0)), of_bouts("early")
    assert names(recognizer.recognize(motion.between(0, 4))) == ["wave"]
    ends = []
    for time in 4 + np.arange(1, 20) / 30 if fault == "lost" else [5]:
        recognizer.update(time, motion.angles[0] * (np.nan if fault == "lost" else 1))
        ends.append(recognizer.finished)
    [end] = filter(None, ends)
    assert end.end == pytest.approx(4, abs=0.2)
    assert (recognizer.flush(), recognizer.finished) == (None, None)


@both_ways
@pytest.mark.parametrize("cycles", [2, 5, 30])
@pytest.mark.parametrize("name", BOUTS)
def test_a_bout_of_any_length_is_one_event_and_its_cycles_are_counted(name, cycles, decide):
    motion = bout(name, cycles, np.random.default_rng(cycles))
    events, [end] = follow(of_bouts(decide), motion)
    assert (names(events), end.confirmed) == ([name], True)
    assert end.cycles == pytest.approx(cycles, abs=1)
    assert (end.start, end.end) == pytest.approx((0.7, motion.duration - 0.7), abs=0.5)


@both_ways
def test_bouts_with_a_rest_between_them_are_separate(decide):
    random, script = np.random.default_rng(0), [("wave", 6), ("wave", 3), ("clap", 4)]
    _, ends = follow(of_bouts(decide), end_to_end(*(bout(*each, random) for each in script)))
    assert [(end.name, end.cycles) for end in ends] == script


def reach(lift, sweep, seconds=0.5):
    out = {"left_shoulder_elevation": lift, "left_shoulder_sweep": sweep, "left_elbow": 10}
    return through_poses({0: {}, 0.5: {}, 0.5 + seconds: out, 0.5 + 2 * seconds: {}, 2.3: {}}, 30)


@both_ways
def test_a_vocabulary_of_one_rejects_other_movements_of_the_same_arm(decide):
    recognizer = Recognizer(learn_library({"point": [reach(90, 0)]}), decide=decide)
    assert names(recognizer.recognize(reach(80, 8, 0.6))) == ["point"]
    for other in (bout("stir", 3, np.random.default_rng(0)), reach(10, 80), perform(["bow"])[0]):
        assert recognizer.recognize(other) == []


@pytest.mark.parametrize("minutes", [0, 12])
def test_one_background_example_silences_a_false_alarm_and_spares_the_primitive(minutes):
    library, alarm = learn_library({"point": [reach(90, 0)]}), reach(88, 25)
    assert names(Recognizer(library).recognize(alarm)) == ["point"]
    older = [bout("clap", 80, np.random.default_rng(0))] * minutes
    corrected = Recognizer(Library(library, [*older, alarm]))
    assert corrected.recognize(alarm) == corrected.recognize(reach(85, 27, 0.56)) == []
    assert names(corrected.recognize(reach(86, -3, 0.55))) == ["point"]
