"""Small synthetic files, each with a fault that a file from another program showed.

Unless a test says otherwise, the person stands upright with the elbows at 90° (left) and 30°, the
knees at 20° and 40°, and the hips neither twisted nor abducted.
"""

from pathlib import Path

import numpy as np
import pytest

from primitive_core import human
from primitive_core.errors import InputError
from primitive_io.recording import read_recording

FOLDER = Path(__file__).with_name("awkward")
ELBOWS = {"left_elbow": 90, "right_elbow": 30}
HIPS = {f"{side}_hip_{angle}": 0 for side in human.SIDES for angle in ("twist", "abduction")}
USUAL = ELBOWS | HIPS | {"left_knee": 20, "right_knee": 40}
MARKERS = ELBOWS | HIPS  # hips that are placed from the pelvis markers change the knees a little

#: The frames, the seconds, angles in degrees, and the points that some landmarks are made from.
RIGHT = {
    "trc_unnamed_markers.trc": (8, 0.07, MARKERS, {}),
    "trc_shifted_header.trc": (8, 0.07, MARKERS, {}),
    "trc_names_by_spaces.trc": (8, 0.07, MARKERS, {"left_elbow": "LELB"}),
    "unheaded_extra_columns.csv": (8, 0.23, USUAL, {}),
    "axes_by_index.csv": (8, 0.23, USUAL, {}),
    "long_prefixed_axes.csv": (4, 0.10, USUAL, {"left_elbow": "13"}),
    "time_timedelta.csv": (8, 0.23, USUAL, {}),
    "headerless_kinect.csv": (8, 0.23, USUAL, {}),
    "tracker_just_under_5hz.bag": (12, 2.20, USUAL, {}),
    "azure_26_joints.bag": (5, None, USUAL, {}),
    "names_isb_uhe.trc": (None, None, ELBOWS, {"left_wrist": "L_RSP, L_UHE"}),
    "names_short.trc": (None, None, ELBOWS, {"left_elbow": "LELB"}),
    "msg_opensim.mot": (8, 0.12, ELBOWS | {"right_knee": 40, "right_hip_flexion": 20}, {}),
    "msg_smpl.npz": (2, 0.01, dict.fromkeys([*USUAL, "waist_pitch"], 0), {}),
    "hip_helper_joint.bvh": (None, None, HIPS | {"waist_yaw": 0}, {"left_hip": "LeftHip"}),
    "thumb_taken_for_hand.bvh": (None, None, {"left_wrist_pitch": 0}, {"left_hand": "finger3-1.l"}),
    "collarbone_in_line.bvh": (None, None, {"left_knee": 0}, {"left_shoulder": "LeftArm"}),
}


def degrees(recording, joint):
    return np.degrees(recording.motion.select([joint]).angles[:, 0])


@pytest.mark.parametrize("name", RIGHT)
def test_it_is_read_right_with_no_flags(name):
    frames, seconds, angles, landmarks = RIGHT[name]
    recording = read_recording(FOLDER / name)
    assert frames in (None, len(recording.motion))
    assert seconds in (None, round(recording.motion.duration, 2))
    for joint, expected in angles.items():
        assert degrees(recording, joint) == pytest.approx(expected, abs=2), joint
    assert landmarks.items() <= recording.landmarks.items()


def test_markers_on_the_outside_of_a_straight_leg_do_not_twist_it():
    recording = read_recording(FOLDER / "twist_lateral_markers.trc")
    for side in human.SIDES:
        assert degrees(recording, f"{side}_hip_twist") == pytest.approx(0, abs=15)


def test_a_knee_bent_backwards_and_sideways_does_not_twist_the_thigh():
    recording = read_recording(FOLDER / "twist_overstretched_knee.bvh")
    assert degrees(recording, "left_hip_twist") == pytest.approx(0, abs=5)


def test_turning_round_after_a_t_pose_is_no_swap(caplog):
    recording = read_recording(FOLDER / "false_swap_after_tpose.bvh")
    for joint, expected in (ELBOWS | {"waist_pitch": 6}).items():
        assert degrees(recording, joint)[1:] == pytest.approx(expected, abs=1), joint
    assert "swap" not in caplog.text


def test_arms_that_are_never_seen_are_said_to_be():
    with pytest.raises(InputError, match="never seen"):
        read_recording(FOLDER / "msg_arms_never_seen.trc")
