"""The BVH that is written, against the general BVH reader's own forward kinematics."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library
from primitive_io.formats.bvh import read_bvh
from primitive_io.formats.model_bvh import write_bvh
from primitive_io.recording import read_motion, read_recording


@pytest.fixture
def written(tmp_path):
    angles = np.random.default_rng(0).uniform(-1.2, 1.5, (50, len(human.JOINTS)))
    angles[:10, [human.JOINTS.index(j) for j in ("left_elbow", "right_knee")]] = 0  # straight
    angles[10] = 0
    angles[11] = np.pi / 2 * np.isin(human.JOINTS, ["left_hip_flexion"])  # in gimbal lock
    motion = Motion(np.arange(50) / 60, human.JOINTS, angles)
    write_bvh(tmp_path / "a.bvh", motion)
    return tmp_path / "a.bvh", motion


def test_every_angle_is_read_back(written):
    file, motion = written
    read = read_motion(file)
    np.testing.assert_allclose(read.times, motion.times, atol=1e-6)
    np.testing.assert_allclose(read.angles, motion.angles, atol=1e-5)


def test_any_other_reader_sees_the_same_body_with_a_foot_on_the_floor(written):
    file, motion = written
    capture = read_bvh(file.read_bytes().replace(b"\t", b" "))
    seen = dict(
        zip(capture.names, capture.values.swapaxes(0, 1)[..., [2, 0, 1]] / 100, strict=True)
    )
    wanted = human.landmark_positions(motion.angles)
    names = {"LeftHandThumb1": "left_thumb", "RightFoot": "right_ankle", "RightEar": "right_ear"}
    for name, landmark in names.items():
        position = wanted[:, human.LANDMARKS.index(landmark)]
        np.testing.assert_allclose(seen[name] - seen["Hips"], position, atol=1e-4)
    assert np.minimum(seen["LeftFoot"], seen["RightFoot"])[:, 2] == pytest.approx(0.07, abs=1e-4)


def test_a_file_whose_root_was_turned_is_read_by_its_positions(tmp_path):
    hook = builtin_library()["hook"].motion()
    write_bvh(tmp_path / "a.bvh", hook)
    head, _, rows = (tmp_path / "a.bvh").read_text().partition("Frame Time")
    time, *rows = rows.splitlines()
    turned = [" ".join([*row.split()[:5], "40", *row.split()[6:]]) for row in rows]
    (tmp_path / "a.bvh").write_text("\n".join([f"{head}Frame Time{time}", *turned]))
    recording = read_recording(tmp_path / "a.bvh")
    assert recording.points is not None
    np.testing.assert_allclose(recording.motion.select(hook.joints).angles, hook.angles, atol=0.02)


def test_uneven_frames_are_refused(tmp_path):
    with pytest.raises(InputError, match="evenly spaced"):
        write_bvh(tmp_path / "a.bvh", Motion([0, 1, 3], ("left_knee",), np.zeros((3, 1))))
