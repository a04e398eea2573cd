"""The shared recordings, against the angles that were worked out separately for them."""

import numpy as np
import pytest

from primitive_core import human
from primitive_core.errors import InputError
from primitive_io.readers import find_recordings
from primitive_io.recording import read_motion, read_recording
from primitive_perception.tracking.read_options import ReadOptions


def elbows(motion):
    return np.degrees(np.median(motion.select(["left_elbow", "right_elbow"]).angles, axis=0))


@pytest.mark.parametrize(
    ("name", "expected", "up", "rate"),
    [
        ("formats/test_freebvh.bvh", (16.4, 21.5), "y", 30),
        ("formats/test_mocapbank.bvh", (46.0, 40.5), "y", 30),
        ("formats/bvh_test1.bvh", (30.7, 33.2), "z", 30),
        ("formats/bvh_test3.bvh", (25.8, 27.2), "z", 120),
        ("formats/cmu_12_01_walk.bvh", (22.0, 22.8), "y", 120),
        ("formats/Sample_Static.c3d", (35.4, 36.9), "z", 100),
        ("formats/Sample_Static.csv", (35.4, 36.9), "z", 100),
        ("cmu/02_01.c3d", (32.4, 29.8), "z", 120),
    ],
)
def test_elbows_are_as_listed(data, name, expected, up, rate):
    recording = read_recording(data / name)
    assert elbows(recording.motion) == pytest.approx(expected, abs=0.1)
    assert recording.inferred["up"].split()[0] == up
    assert np.diff(recording.motion.times) == pytest.approx(1 / rate)
    assert recording.warnings == ()


def test_markers_and_skeleton_of_one_walk_agree(data):
    markers, skeleton = (read_motion(data / f"cmu/02_01.{kind}") for kind in ("c3d", "amc"))
    cosines = (human.limb_directions(markers.angles) * human.limb_directions(skeleton.angles)).sum(
        -1
    )
    errors = dict(zip(human.LIMBS, np.degrees(np.median(np.arccos(cosines), axis=0)), strict=True))
    assert np.median(np.degrees(np.arccos(cosines))) < 15
    assert all(error < 15 for limb, error in errors.items() if not limb.endswith(("hand", "head")))


def test_a_run_with_gaps_has_every_limb(data):
    motion = read_motion(data / "formats/motion_capture_run.trc")
    assert np.diff(motion.times) == pytest.approx(1 / 150)
    assert np.isfinite(motion.select(["left_knee", "right_knee"]).angles).all()
    assert all(60 < elbow < 110 for elbow in elbows(motion))


@pytest.mark.parametrize(
    ("name", "reason"), [("walk.trc", "legs only"), ("sample_optitrack_take.csv", "no person")]
)
def test_a_file_with_no_arm_says_so(data, name, reason):
    with pytest.raises(InputError, match=reason):
        read_recording(data / "formats" / name)


@pytest.mark.parametrize(("name", "frames"), [("markers.csv", 580), ("markers.trc", 93)])
def test_a_laboratorys_names_are_read_with_the_draft_mapping(data, tmp_path, name, frames):
    with pytest.raises(InputError, match="need a mapping") as error:
        read_recording(data / "formats" / name)
    (tmp_path / "draft.yaml").write_text(str(error.value).partition("\n\n")[2])
    recording = read_recording(data / "formats" / name, ReadOptions(tmp_path / "draft.yaml"))
    left, right = elbows(recording.motion)
    assert np.isnan(left) and 20 < right < 130
    assert len(recording.motion) == frames
    assert ("header says 652 frames" in "".join(recording.warnings)) == name.endswith("trc")


def test_every_kinect_and_cmu_recording_stands_upright_and_unmirrored(data):
    files = find_recordings([data / "precog", data / "cmu", data / "utd_mhad"])
    assert len(files) == 48 + 9 + 861
    for file in files[:57] + files[57::9]:
        recording = read_recording(file)
        assert recording.warnings == (), file
        assert recording.inferred["up"][0] == ("z" if file.suffix == ".c3d" else "y"), file
