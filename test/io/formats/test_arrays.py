"""NumPy files of joint positions, HumanML3D's features, and SMPL poses."""

import pickle

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from primitive_core import human
from support.synthetic import assert_same_limbs, person
from support.vendors import KINECT, SMPL, assert_same_body, in_order, npy, npz

POINTS, NAMES, TIMES = person().positions, np.array(human.LANDMARKS), person().times
BODY = in_order(KINECT)


@pytest.mark.parametrize(
    "arrays",
    [
        {"points": POINTS, "names": NAMES, "times": TIMES},
        {"joints": POINTS.astype(">f4"), "joint_names": NAMES.astype("S"), "fps": 30},
        {"data": POINTS.reshape(60, -1), "labels": NAMES, "timestamp_ms": 1000 * TIMES},
        {
            "velocities": POINTS[::-1],
            "xyz": np.asfortranarray(POINTS),
            "names": NAMES,
            "dt": 1 / 30,
        },
        {"points": POINTS, "names": NAMES[:, None], "index": (1e6 * TIMES).astype("m8[us]")},
        {"points": POINTS, "names": NAMES[None], "time": (1e9 * (TIMES + 1e9)).astype("M8[ns]")},
        {"poses": BODY, "frame_rate": [30.0]},
        {"arr_0": BODY[None]},
    ],
)
def test_arrays_under_their_usual_names(read, arrays):
    check = assert_same_limbs if len(arrays) > 2 else assert_same_body  # which has toes
    check(read(npz(**arrays), "take.npz").motion)


@pytest.mark.parametrize(
    "array",
    [
        BODY,
        BODY.reshape(60, 75),
        BODY.transpose(1, 2, 0),
        np.concatenate([BODY, np.full((60, 25, 1), 0.9)], axis=2),
        np.stack([BODY, 0 * BODY], axis=-1).transpose(2, 0, 1, 3),
    ],
    ids=["plain", "flat", "time last", "confidences", "ST-GCN"],
)
def test_one_array_in_any_arrangement(read, array):
    recording = read(npy(array), "take.npy")
    assert_same_body(recording.motion)
    assert "assumed" in recording.inferred["rate"]


def test_two_people_in_one_array(read, refusal):
    both = npy(np.stack([BODY[::-1] + 1, BODY]))
    assert "--person" in refusal(both, "two.npy")
    assert_same_body(read(both, "two.npy", person="2").motion)


def test_humanml3d_joints_and_features_are_the_same_movement(read):
    joints = in_order(SMPL)
    joints[..., ::2] -= joints[0, 0, ::2]
    joints[..., 0] += TIMES[:, None]
    half_turns = 0.4 * TIMES
    to_local = Rotation.from_euler("y", 2 * half_turns[:, None])
    floor = joints[:, 0] * (1, 0, 1)
    features = np.zeros((60, 263))
    features[:-1, 0], features[:, 3] = np.diff(half_turns), joints[:, 0, 1]
    features[:-1, 1:3] = to_local[1:].apply(np.diff(floor, axis=0))[:, ::2]
    features[:, 4:67] = np.hstack([to_local.apply(joints[:, n] - floor) for n in range(1, 22)])
    plain, packed = (read(npy(array), "000001.npy") for array in (joints, features))
    assert plain.motion.duration == packed.motion.duration == pytest.approx(59 / 20)
    np.testing.assert_allclose(packed.points.positions, plain.points.positions, atol=1e-9)
    assert_same_body(read(npy(joints), "000001.npy", rate=30).motion)


class Trap:
    def __reduce__(self):
        return pytest.fail, ("it was unpickled",)


def test_nothing_is_ever_unpickled(read, refusal):
    trap = np.array([Trap()] * 25)
    recording = read(npz(points=BODY, names=trap), "take.npz")
    assert_same_body(recording.motion)
    assert "'names'" in recording.inferred["passed over"]
    for content in (npy(trap), npz(positions_3d=trap), pickle.dumps(Trap())):
        assert "never loaded" in refusal(content, "take.npy")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (npy(BODY[..., :2]), "2D keypoints"),
        (npy(BODY[:, :17] * (300, 300, 0) + (0, 0, 0.9)), "2D keypoints"),
        (npy(np.zeros(263)), "an array (263,)"),
        (npy(BODY)[:-9], "cut short"),
        (npz(points=BODY)[:-99], "cut short"),
        (npz(points=POINTS, names=NAMES), "--rate"),
        (npy(np.random.default_rng(0).normal(size=(60, 72))), "neither"),
        (npz(poses=np.full((9, 72), 40.0), fps=30), "radians"),
        (npz(poses=np.zeros((9, 72)), trans=np.zeros((8, 3)), fps=30), "8 rows of 'trans'"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_is_named(refusal, content, cause):
    assert cause in refusal(content, "take.npy")


def smpl_poses():
    """Rotations whose meaning is plain, by SMPL's numbers, and the angles that they give."""
    poses = np.zeros((12, 22, 3))
    for joint, degrees in {
        1: (-30, 0, 0),
        3: (15, 0, 0),
        4: (20, 0, 0),
        5: (40, 0, 0),
        15: (0, 25, 0),
        16: (0, 0, -90),
        17: (0, 0, 90),
        18: (0, -90, 0),
        19: (0, 30, 0),
        20: (35, 0, 0),
    }.items():
        poses[:, joint] = np.radians(degrees)
    expected = {"left_elbow": 90, "right_elbow": 30, "left_knee": 20, "right_knee": 40}
    expected |= {"left_hip_flexion": 30, "neck_yaw": 25, "left_wrist_twist": -35}
    return poses, dict.fromkeys(human.JOINTS[6:], 0) | expected


@pytest.mark.parametrize("layout", ["AMASS", "SMPL-X", "parts", "matrices", "bare"])
def test_smpl_poses_need_no_model_file(read, layout):
    poses, expected = smpl_poses()
    walk = np.linspace(0, 0.1, 12)[:, None] * (1, 0, 0)
    if layout == "AMASS":
        poses[:, 0] = Rotation.from_euler("xz", (90, 50), degrees=True).as_rotvec()
    flat = poses.reshape(12, 66)
    matrices = Rotation.from_rotvec(poses.reshape(-1, 3)).as_matrix().reshape(12, 22, 3, 3)
    arrays = {
        "AMASS": {"poses": np.pad(flat, ((0, 0), (0, 90))), "dmpls": np.ones((12, 8))},
        "SMPL-X": {
            "poses": np.pad(flat, ((0, 0), (0, 99))),
            "markers": POINTS[:12],
            "labels": NAMES,
        },
        "parts": {"global_orient": flat[:, :3], "body_pose": flat[:, 3:]},
        "matrices": {"global_orient": matrices[:, :1], "body_pose": matrices[:, 1:]},
    }
    if layout == "bare":
        recording = read(npy(np.pad(flat, ((0, 0), (0, 6)))), "take.npy", rate=60)
        assert "read as SMPL poses" in recording.warnings[0]
    else:
        rate = {"mocap_framerate" if layout == "AMASS" else "fps": 60.0}
        recording = read(npz(**arrays[layout], **rate, trans=walk, gender="male"), "take.npz")
        assert recording.warnings == ()
        assert np.linalg.norm(np.ptp(recording.points.positions[:, 0], axis=0)) == pytest.approx(
            0.1
        )
    assert recording.motion.duration == pytest.approx(11 / 60)
    angles = dict(zip(human.JOINTS, np.degrees(recording.motion.angles[-1]), strict=True))
    # The spine bends 0.2 m above the hips and 0.35 m below the shoulders.
    chord = np.arctan2(0.35 * np.sin(np.radians(15)), 0.2 + 0.35 * np.cos(np.radians(15)))
    assert angles["waist_pitch"] == pytest.approx(np.degrees(chord), abs=0.1)
    chosen = [joint for joint in expected if "shoulder" not in joint]
    assert {joint: angles[joint] for joint in chosen} == pytest.approx(
        {joint: expected[joint] for joint in chosen}, abs=0.5
    )
