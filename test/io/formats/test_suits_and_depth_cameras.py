"""Xsens MVNX and NTU's .skeleton."""

import re

import numpy as np
import pytest

from primitive_core import human
from primitive_core.inverse_kinematics import joint_angles
from primitive_perception.tracking.tracker import Tracker
from support.synthetic import assert_same_limbs, person
from support.vendors import KINECT, assert_same_body, in_order, mvnx, ntu

ANGLES = joint_angles(person().positions)
BODY = in_order(KINECT)


def test_mvnx_gives_every_angle_and_no_calibration_frame(read):
    recording = read(mvnx(ANGLES), "take.mvnx")
    assert recording.motion.times == pytest.approx(person().times)
    np.testing.assert_allclose(recording.motion.angles, Tracker().track(person()).angles, atol=2e-3)
    assert recording.warnings == ()


def test_mvnx_that_is_cut_off_or_has_no_orientations(read):
    text = re.sub("<orientation>.*", "", mvnx(ANGLES))
    assert_same_limbs(read(text, "take.xml").motion)
    recording = read(text[:-200], "take.mvnx")
    assert len(recording.motion) == 59 and "cut short" in recording.warnings[0]


@pytest.mark.parametrize(
    ("pattern", "new", "cause"),
    [
        ("<position>.*", "", "export it again"),
        (r'(index="7".*\n.*\n<position>)\S+', r"\1", "<position> needs 51 numbers"),
        (r'(index="7".*\n.*\n<position>)\S+', r"\1abc", "<position> needs 51 numbers"),
        (r'(index="7".*\n.*\n).*', r"\1", "some of its frames have no <position>"),
        ("</joints>", "</joint>", "damaged XML: mismatched tag"),
        ("<mvnx", '<!DOCTYPE mvnx [<!ENTITY a "aaaa">]><mvnx', "DOCTYPE"),
        ('"normal"', '"npose"', "no frames of movement"),
    ],
)
def test_damaged_mvnx(refusal, pattern, new, cause):
    assert cause in refusal(re.sub(pattern, new, mvnx(ANGLES)), "take.mvnx")


def test_ntu_is_known_by_its_contents(read):
    recording = read(ntu([{1: body} for body in BODY]), "take.txt")
    assert_same_body(recording.motion)
    assert recording.warnings == () and recording.landmarks["left_elbow"] == "ElbowLeft"


def test_ntu_with_two_people_in_changing_order(read, refusal):
    still = BODY[0] + (1.5, 0, 0)
    pairs = [[(1, still), (2, body)] for body in BODY]
    text = ntu([dict(pair[:: (-1) ** frame]) for frame, pair in enumerate(pairs)])
    assert "--person" in refusal(text, "take.skeleton")
    assert_same_body(read(text, "take.skeleton", person="1").motion)


def test_ntu_with_a_new_number_a_phantom_and_an_untracked_joint(read, monkeypatch):
    monkeypatch.setattr("primitive_io.formats.ntu._LINES_AT_ONCE", 400)
    frames = [{1 + (frame > 30): body.copy()} for frame, body in enumerate(BODY)]
    frames[5][7] = frames[6][7] = BODY[0] + 1
    frames[20] = {}
    for bodies in frames[40:]:
        bodies[2][6] = np.nan
    recording = read(ntu(frames), "take.skeleton")
    wrist = recording.points.positions[:, human.LANDMARKS.index("left_wrist"), 0]
    assert (np.isnan(wrist) == (np.arange(60) >= 40)).all()
    assert len(recording.warnings) == 2


def test_damaged_ntu(read, refusal):
    text = ntu([{1: body} for body in BODY])
    assert len(read(text[:-300], "take.skeleton").motion) == 59
    lines = text.splitlines()
    assert "line 3: expected a body" in refusal("\n".join(lines[:9] + lines[10:]), "a.skeleton")
    assert "no frame has a body" in refusal(ntu([{}] * 9), "a.skeleton")
