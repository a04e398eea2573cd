"""Life in front of a webcam, made from real videos, through the real model."""

import numpy as np
import pytest
from PIL import Image, ImageOps

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.motion import Points
from primitive_perception.tracking.camera import model_files
from primitive_perception.tracking.camera.tracker import PictureTracker
from primitive_perception.tracking.tracker import Tracker
from support.pictures import pictures, raised_arms

EMPTY = Image.new("RGB", (640, 480), (150, 150, 140))


def degrees(frames, tracker=None):
    """{joint: (frames,)} of pictures at 25 Hz."""
    tracker, times = tracker or PictureTracker(), np.arange(len(frames)) / 25
    positions = [tracker.update(time, frame) for time, frame in zip(times, frames, strict=True)]
    motion = Tracker().track(Points(times, human.LANDMARKS, np.array(positions)))
    return dict(zip(human.JOINTS, np.degrees(motion.angles.T), strict=True))


@pytest.fixture(scope="module")
def wave(data):
    """The right arm is raised from the 15th picture on."""
    return [picture for _, picture in pictures()][:24]


def raised(angles, frame=-1):
    return raised_arms(np.radians([angles[joint][frame] for joint in human.JOINTS]))


@pytest.mark.parametrize("tilt", [0, 12])
def test_a_standing_person_is_upright_however_the_camera_is_turned(wave, tilt):
    angles = degrees([picture.rotate(tilt, Image.Resampling.BILINEAR) for picture in wave])
    assert raised(angles) == ["right"]
    angles["legs' lean"] = (angles["left_hip_abduction"] - angles["right_hip_abduction"]) / 2
    for joint in ("waist_pitch", "waist_roll", "left_hip_flexion", "legs' lean"):
        assert abs(np.median(angles[joint])) < 7, joint
    assert np.median(angles["left_knee"]) < 12
    assert np.median(angles["left_hip_abduction"] + angles["right_hip_abduction"]) > -10
    assert np.ptp(angles["left_elbow"]) < 10  # it hangs still while the right arm rises


def test_a_selfie(wave):
    flipped = [ImageOps.mirror(picture) for picture in wave[-6:]]
    assert raised(degrees(flipped)) == ["left"]
    assert raised(degrees(flipped, PictureTracker(mirrored=True))) == ["right"]


def test_what_is_out_of_the_picture_is_untracked(wave):
    angles = degrees([picture.crop((160, 40, 480, 270)) for picture in wave[-8:]])
    assert raised(angles) == ["right"]
    for joint in ("left_knee", "right_hip_flexion", "waist_pitch", "left_elbow"):
        assert np.isnan(angles[joint]).all(), joint


def test_a_forearm_that_is_mostly_in_the_picture_is_tracked_without_its_hand(data):
    resting = [picture for _, picture in pictures("wave/s01_t1")[:4]]
    whole, cut = degrees(resting), degrees([shot.crop((0, 0, 640, 288)) for shot in resting])
    for joint in ("left_elbow", "right_elbow"):
        assert np.abs(cut[joint] - whole[joint]).max() < 15, joint


def test_someone_at_a_desk_is_kept_as_they_raise_an_arm_and_found_again_after_leaving(data):
    shots = [shot.crop((240, 120, 400, 240)) for _, shot in pictures("swipe_left/s03_t1")[:30:2]]
    shots = [shot.resize(EMPTY.size) for shot in shots]
    tracker, shoulder = PictureTracker(), human.LANDMARKS.index("left_shoulder")
    scenes = [*shots[:4], EMPTY, *shots[8:], EMPTY, *shots]
    seen = [np.isfinite(tracker.update(n / 8, s)[shoulder, 0]) for n, s in enumerate(scenes)]
    assert seen == [scene is not EMPTY for scene in scenes]


def test_nobody():
    tracker = PictureTracker()
    assert np.isnan(tracker.update(0.0, EMPTY)).all()
    assert tracker.advice == "Nobody is in the picture."


def test_someone_behind_does_not_take_over_even_while_the_person_is_away(wave):
    """The one behind has the left arm up, and walks from one side to the other."""
    body = (230, 90, 410, 470)
    behind = ImageOps.mirror(wave[-1].crop(body)).resize((110, 232))
    front = wave[-1].crop(body)

    def scene(step, present):
        picture = EMPTY.copy()
        picture.paste(behind, (40 + 14 * step, 120))
        if present:
            picture.paste(front, body)
        return picture

    present = np.array([not 20 <= step < 28 for step in range(34)])
    angles = degrees([scene(step, there) for step, there in enumerate(present)])
    assert not any("left" in raised(angles, frame) for frame in range(34))
    assert np.isnan(angles["right_elbow"][24:28]).all()
    assert all(raised(angles, frame) == ["right"] for frame in [*range(20), 32, 33])
    assert raised(degrees([scene(0, False)] * 2)) == ["left"]  # alone, that person is followed


def test_someone_much_nearer_takes_over_within_two_seconds(wave):
    person, alone = wave[-1].crop((230, 90, 410, 470)), EMPTY.copy()
    alone.paste(ImageOps.mirror(person).resize((110, 232)), (40, 120))
    both, tracker = alone.copy(), PictureTracker()
    both.paste(person, (400, 90))
    times = np.arange(13) / 5
    positions = [tracker.update(time, both if time else alone) for time in times]
    poses = Tracker(swaps=False).track(Points(times, human.LANDMARKS, np.array(positions))).angles
    assert (raised_arms(poses[1]), raised_arms(poses[-1])) == (["left"], ["right"])


@pytest.mark.parametrize(("content", "fault"), [(None, "is missing"), (b"junk", "is damaged")])
def test_a_folder_without_the_model(tmp_path, monkeypatch, content, fault):
    monkeypatch.setenv(model_files.FOLDER_VARIABLE, str(tmp_path))
    if content:
        (tmp_path / model_files.DETECTOR).write_bytes(content)
    with pytest.raises(InputError, match=f"pose_detection.tflite: the pose model {fault}.* unset"):
        PictureTracker()


def test_a_model_that_cannot_be_fetched(tmp_path, monkeypatch):
    monkeypatch.delenv(model_files.FOLDER_VARIABLE, raising=False)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    with pytest.raises(InputError, match=r"could not be fetched.*PRIMITIVES_MODELS"):
        PictureTracker()
