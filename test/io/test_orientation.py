"""Where a person stands, and in which axes and units, changes nothing."""

import numpy as np
import pytest
from scipy.interpolate import CubicSpline
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.motion import Points
from primitive_io.labels import read_labels
from primitive_io.recording import read_motion, read_recording
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Recognizer
from primitive_perception.tracking.tracker import Tracker
from support.synthetic import Y_UP, assert_same_limbs, at, person, plain, table, transformed
from support.vendors import trc

QUARTER_TURNS = Rotation.create_group("O").as_matrix().round()


def about(axis, degrees):
    return Rotation.from_euler(axis, degrees, degrees=True).as_matrix()


@pytest.mark.parametrize("mirror", [1, -1])
def test_every_choice_of_axes_gives_the_same_angles(read, mirror):
    expected = Tracker().track(person()).angles
    for axes in QUARTER_TURNS:
        recording = read(table(transformed(plain(), mirror * axes, (5, -3, 8))))
        np.testing.assert_allclose(recording.motion.angles, expected, atol=1e-4)
        assert recording.inferred["axes"] == ("right-handed" if mirror > 0 else "left-handed")
        assert len(recording.warnings) == (mirror < 0)


def test_the_mapping_overrules_the_handedness(read):
    recording = read(table(transformed(plain(), np.diag([1, -1, 1]))), mapping="mirrored: false")
    assert (recording.inferred["axes"], recording.warnings) == ("right-handed", ())


@pytest.mark.parametrize(("unit", "size"), [("m", 1), ("cm", 0.01), ("mm", 0.001), ("in", 0.0254)])
@pytest.mark.parametrize("height", [0.7, 1.15])
def test_units_from_the_size_of_the_body(read, unit, size, height):
    recording = read(table(transformed(plain(), np.eye(3) * height / size)))
    assert recording.inferred["units"].startswith(f"{unit} (")
    assert at("head", recording.points) == pytest.approx(height * at("head"), abs=1e-6)


def lying(frames, direction=0):
    """The person is on their back, a step away, in these frames."""
    positions = (person().positions - (1.3, 2.1, 0)) @ about("z", -40).T
    positions[frames] = positions[frames] @ (about("z", direction) @ about("y", -90)).T
    positions[frames, :, 2] += 0.05 - positions[frames, :, 2].min()
    positions[frames, :, :2] += 0.6
    return Points(person().times, human.LANDMARKS, positions + np.array([3, 2, 0]))


@pytest.mark.parametrize("direction", [0, 45, 90])
@pytest.mark.parametrize("frames", [slice(12, None), slice(None, 48)])
def test_a_person_who_mostly_lies_down(read, frames, direction):
    recording = read(table(transformed(plain(lying(frames, direction)), Y_UP)))
    assert recording.inferred["up"].startswith("y (")


@pytest.mark.parametrize("direction", [0, 45, 90])
def test_a_person_who_only_lies_on_the_floor_is_a_stated_guess(read, direction):
    columns = transformed(plain(lying(slice(None), direction)), 1000 * Y_UP)
    recording = read(trc(columns), "take.trc")
    assert recording.inferred["up"] == "y (a guess)" and "--up" in recording.warnings[0]
    assert "--up" in read(table(columns)).warnings[0]
    assert read(table(columns), up="y").warnings == ()


def test_a_person_who_bends_for_most_of_the_time(read):
    angles = Tracker().track(person()).angles
    angles[8:, human.JOINTS.index("waist_pitch")] = 1.5
    bent = Points(person().times, human.LANDMARKS, human.landmark_positions(angles) + 4)
    recording = read(table(transformed(plain(bent), Y_UP)))
    assert recording.inferred["up"].startswith("y (") and recording.warnings == ()


def test_an_upper_body(read):
    above = {n: v for n, v in plain().items() if not n.endswith(("pelvis", "hip", "knee", "ankle"))}
    recording = read(table(transformed(above, Y_UP)))
    assert recording.inferred["up"].startswith("y (") and recording.warnings == ()
    assert_same_limbs(recording.motion, limbs=["left_forearm", "right_upper_arm"], degrees=15)


def test_an_upper_body_that_bends_shows_no_floor(read):
    angles = Tracker().track(person()).angles
    angles[20:35, human.JOINTS.index("waist_pitch")] = 1.5
    body = plain(Points(person().times, human.LANDMARKS, human.landmark_positions(angles) + 4))
    above = {name: values for name, values in body.items() if not name.endswith(("knee", "ankle"))}
    above = {name: values - body["head"] * (1, 0, 0) for name, values in above.items()}
    recording = read(table(transformed(above, Y_UP)))
    assert recording.inferred["up"] == "y (a guess)" and "--up" in recording.warnings[0]


def test_one_arm_is_the_same_however_it_is_turned(read):
    arm = {f"left_{joint}": at(f"left_{joint}") for joint in ("shoulder", "elbow", "wrist", "hand")}
    first = read(table(arm))
    assert "--up" in first.warnings[0]
    assert_same_limbs(first.motion, limbs=["left_upper_arm", "left_forearm"], degrees=30)
    for turn in (about("z", 77), 1000 * Y_UP @ about("z", -150)):
        turned = read(table(transformed(arm, turn, 9))).motion
        np.testing.assert_allclose(turned.angles, first.motion.angles, atol=1e-4)


@pytest.fixture(scope="module")
def recognizer(data):
    examples = {"right_punch": [], "left_punch": [], "back_fist": [], "elbow_strike": []}
    background = []
    for file in sorted(data.glob("precog/s0[135]_seq?.csv")):
        motion = read_motion(file)
        for start, end, name in read_labels(file, motion):
            examples.get(name, background).append(motion.between(start, end))
    return Recognizer(learn_library(examples, background))


@pytest.mark.parametrize("name", ["s07_seq1", "s07_seq2", "s07_seq4"])
def test_recognised_events_survive_any_change_of_frame_or_rate(data, read, recognizer, name):
    file = data / f"precog/{name}.csv"
    values = np.loadtxt(file, delimiter=",", skiprows=1)
    names = [cell[:-2] for cell in file.read_text().partition("\n")[0].split(",")[1::3]]
    expected = recognizer.recognize(read_motion(file))
    assert expected

    def check(matrix, shift, rate, seconds):
        times = np.arange(0, values[-1, 0], 1 / rate) if rate else values[:, 0]
        positions = CubicSpline(values[:, 0], values[:, 1:])(times).reshape(len(times), -1, 3)
        columns = transformed(
            dict(zip(names, positions.swapaxes(0, 1), strict=True)), matrix, shift
        )
        events = recognizer.recognize(read(table(columns, times)).motion)
        assert [event.name for event in events] == [event.name for event in expected]
        decided = [[event.decided_at for event in found] for found in (events, expected)]
        assert decided[0] == pytest.approx(decided[1], abs=seconds)

    check(about("y", 133), (7, -2, 30), None, 1e-6)
    check(1.31 * np.eye(3), 0, None, 1e-6)
    check(1000 * about("z", 58) @ about("x", 90), 500, None, 1e-6)
    check(about("x", 180) / 0.0254, 0, None, 1e-6)
    for rate in (25, 60, 120):
        check(np.eye(3), 0, rate, 0.15)


def test_every_clip_of_a_mirrored_tracker_is_found_mirrored(data):
    """This person's knees are tracked as bending backwards."""
    for file in sorted(data.glob("kard/*/s05_t1.npz")):
        assert read_recording(file).inferred["axes"] == "left-handed", file
