"""A tracker's faults, without ROS."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.motion import Motion
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_recording
from primitive_perception.recognition import Recognizer
from primitive_perception.tracking.kinematics import SteadyKinematics
from primitive_perception.tracking.naming.live_names import LiveNames
from primitive_perception.tracking.read_options import ReadOptions
from primitive_perception.tracking.tracker import Tracker
from support.synthetic import Y_UP, at, named, person, transformed

TIMES, POSITIONS = person().times, person().positions
CLEAN = SteadyKinematics().update(TIMES, POSITIONS)


def run(times=TIMES, positions=POSITIONS):
    tracker = Tracker()
    return (*tracker.update(times, positions), {k: n for k, n in tracker.faults.items() if n})


def swapped(frames, parts=None, positions=POSITIONS):
    names = [human.mirror_name(n) if not parts or n.endswith(parts) else n for n in human.LANDMARKS]
    result = positions.copy()
    result[frames] = positions[frames][:, [human.LANDMARKS.index(name) for name in names]]
    return result


def test_a_clean_stream_is_left_alone():
    _, angles, faults = run()
    assert (angles == CLEAN).all() and not faults


@pytest.mark.parametrize("name", ["13_17.amc", "86_01.amc", "02_03.amc", "02_01.c3d"])
@pytest.mark.parametrize("every", [1, 4])
def test_fast_real_movement_is_no_swap(data, name, every):
    points = read_recording(data / "cmu" / name).points
    assert not run(points.times[::every], points.positions[::every])[2]


def test_a_clap_with_no_legs_in_view_is_no_swap(data):
    points = read_recording(data / "utd_mhad/clap/s05_t1.csv").points
    above = points.select([name for name in points.names if not name.endswith(("knee", "ankle"))])
    assert not run(points.times, above.select(points.names).positions)[2]


@pytest.mark.parametrize(
    "parts", [None, ("shoulder", "elbow", "wrist", "hand", "thumb"), ("knee", "ankle"), ("elbow",)]
)
def test_sides_that_swap_for_a_frame_or_two_are_swapped_back(parts):
    _, angles, faults = run(positions=swapped([10, 30, 31], parts))
    assert (angles == CLEAN).all() and faults == {"left-right swaps": 3}


def test_a_swapped_first_frame_does_not_mislead_for_long():
    _, angles, _ = run(positions=swapped([0]))
    assert np.isnan(angles[:10]).all(axis=1).sum() == 1
    assert angles[10:] == pytest.approx(CLEAN[10:], abs=0.03)


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300])
def test_a_missing_point_is_carried_briefly_and_then_untracked(value):
    positions = POSITIONS + TIMES[:, None, None] * (3, 0, 0)
    positions[20:40, human.LANDMARKS.index("left_wrist"), 1] = value
    _, angles, faults = run(positions=positions)
    elbow = human.JOINTS.index("left_elbow")
    assert angles[20:23, elbow] == pytest.approx(CLEAN[19, elbow], abs=0.1)
    assert np.isnan(angles[23:40, elbow]).all() and np.isfinite(angles[40:]).all()
    assert angles[:, 13:] == pytest.approx(CLEAN[:, 13:]) and faults == {"missing points": 3}


@pytest.mark.parametrize("stamp", [TIMES[29], TIMES[26], 0.0, 1e9, np.nan])
def test_a_bad_stamp_costs_its_own_frame(stamp):
    times, angles, faults = run(np.where(np.arange(60) == 30, stamp, TIMES))
    assert (times == np.delete(TIMES, 30)).all()
    assert angles == pytest.approx(np.delete(CLEAN, 30, axis=0), abs=0.01)
    assert faults.pop("skipped frames") == 1 and list(faults.values()) == [1]


@pytest.mark.parametrize(
    ("jump", "fault"), [(2, "gaps in the stream"), (-50, "restarts of the clock")]
)
def test_a_jump_in_time_is_marked_by_an_untracked_frame(jump, fault):
    _, angles, faults = run(TIMES + jump * (np.arange(60) >= 30))
    assert np.isnan(angles[30]).all() and faults == {fault: 1}
    assert angles[31:] == pytest.approx(CLEAN[32:], abs=0.03)


def test_frames_give_the_same_one_at_a_time():
    random = np.random.default_rng(0)
    positions = swapped([7, 20, 21])
    positions[random.random(positions.shape[:2]) < 0.1] = np.nan
    times = TIMES + np.cumsum(random.choice([0, -1 / 30, 0.4, -3], 60, p=[0.85, 0.05, 0.05, 0.05]))
    tracker = Tracker()
    single = [tracker.update(times[[frame]], positions[[frame]]) for frame in range(60)]
    for whole, parts in zip(run(times, positions)[:2], zip(*single, strict=True), strict=True):
        np.testing.assert_array_equal(whole, np.concatenate(parts))


def test_no_movement_is_invented_across_a_dropout_and_recognition_resumes():
    library = builtin_library()
    points, (jab, hook, elbow) = synthetic_performance(library, ["jab", "hook", "elbow"])
    lost = (points.times > hook.start - 0.1) & (points.times < elbow.start - 0.4)
    blank = np.where(lost[:, None, None], np.nan, points.positions)
    for times, positions in ((points.times[~lost], points.positions[~lost]), (points.times, blank)):
        kept, angles, _ = run(times, positions)
        events = Recognizer(library).recognize(Motion(kept, human.JOINTS, angles))
        assert [event.name for event in events] == [jab.name, elbow.name]


def test_live_names_in_any_order_with_points_left_out_or_zero():
    parts = "Shoulder Elbow Wrist Hip Knee Ankle"
    columns = transformed(named("{part}{side}", parts) | {"HandLeft": at("left_hand")}, Y_UP)
    names, random = LiveNames(ReadOptions(up="y")), np.random.default_rng(0)
    wrist, elbow = map(human.LANDMARKS.index, ("left_wrist", "right_elbow"))
    for frame in range(20):
        sent = {name: columns[name][frame] for name in random.permutation(list(columns))}
        if frame in (0, 9):
            del sent["WristLeft"]
        if frame == 12:
            sent["ElbowRight"] = np.zeros(3)
        landmarks = names.landmarks(list(sent), np.array(list(sent.values())))
        assert np.isnan(landmarks[[wrist, elbow], 0]).tolist() == [frame == 9, frame == 12]
        if frame not in (0, 9):
            assert landmarks[wrist] == pytest.approx(POSITIONS[frame, wrist])
    assert not names.problem
    names.landmarks(list("abcdefgh"), random.random((8, 3)))
    assert "mapping" in names.problem
