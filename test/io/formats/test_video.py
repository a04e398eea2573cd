"""Videos and bags of pictures are recordings. FFmpeg's own command writes the videos."""

import subprocess
from contextlib import closing

import imageio_ffmpeg
import numpy as np
import pytest
from rclpy.serialization import serialize_message

from primitive_core.errors import InputError
from primitive_io.recording import read_motion
from primitive_perception.tracking.camera import tracker
from primitive_perception.tracking.camera.model_files import (
    FOLDER_VARIABLE,
    load_models,
    model_folder,
)
from primitive_perception.tracking.read_options import ReadOptions
from primitive_ros.bag_writer import BagWriter
from support.pictures import message, pictures, raised_arms


@pytest.fixture(autouse=True)
def own_cache(tmp_path, monkeypatch):
    load_models()
    monkeypatch.setenv(FOLDER_VARIABLE, str(model_folder()))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def ffmpeg(*arguments):
    subprocess.run(
        [imageio_ffmpeg.get_ffmpeg_exe(), "-v", "error", *map(str, arguments)], check=True
    )
    return arguments[-1]


@pytest.fixture
def cut(data, tmp_path):
    """Six pictures in which the right arm is up, written with these options."""
    source = "-ss", 0.8, "-i", data / "utd_video/wave/s02_t1.mp4", "-frames:v", 6
    return lambda name, *options: ffmpeg(*source, *options, tmp_path / name)


def assert_waves(motion, side="right"):
    assert [raised_arms(pose) for pose in motion.angles] == 6 * [[side]]
    assert np.degrees(abs(motion.select(["waist_roll"]).angles)).max() < 10


@pytest.mark.parametrize("suffix", ["mp4", "mov", "avi", "mkv", "webm"])
def test_containers(cut, suffix):
    motion = read_motion(cut(f"wave.{suffix}", "-b:v", "2M"))
    assert_waves(motion)
    np.testing.assert_allclose(np.diff(motion.times), 0.04, atol=1e-6)


@pytest.mark.parametrize(("stored", "tag"), [("transpose=clock", 90), ("transpose=cclock", -90)])
def test_a_phones_rotation_tag(cut, tmp_path, stored, tag):
    sideways = cut("sideways.mp4", "-vf", stored)
    tagged = ffmpeg("-display_rotation", tag, "-i", sideways, "-c", "copy", tmp_path / "phone.mp4")
    motion = read_motion(tagged)
    assert_waves(motion)
    assert (
        np.degrees(abs(motion.select(["left_hip_flexion", "left_hip_abduction"]).angles)).max() < 15
    )


def test_a_variable_frame_rate(cut):
    uneven = cut("uneven.mkv", "-vf", "setpts='(N+gte(N,3)*2)/25/TB'", "-fps_mode", "passthrough")
    np.testing.assert_allclose(np.diff(read_motion(uneven).times), [0.04, 0.04, 0.12, 0.04, 0.04])


def test_a_selfie_and_the_cache(cut, tmp_path, monkeypatch):
    selfie, mirrored = cut("selfie.mp4", "-vf", "hflip"), ReadOptions(mirrored=True)
    assert_waves(read_motion(selfie), "left")
    assert_waves(first := read_motion(selfie, mirrored))
    monkeypatch.delattr(tracker, "PictureTracker")
    np.testing.assert_array_equal(read_motion(selfie, mirrored).angles, first.angles)
    assert {file.suffix for file in (tmp_path / "cache").rglob("*.*")} == {".npy"}


def test_what_holds_no_person_is_named(tmp_path):
    video = ffmpeg("-f", "lavfi", "-i", "color=gray:d=0.2", tmp_path / "wall.mp4")
    with pytest.raises(InputError, match=r"wall\.mp4: nobody is seen in its 5 pictures"):
        read_motion(video)
    with pytest.raises(InputError, match="holds no pictures"):
        read_motion(ffmpeg("-f", "lavfi", "-i", "sine=d=0.1", tmp_path / "sound.mkv"))
    for content in (video.read_bytes()[:-400], b"ffconcat version 1.0\nfile wall.mp4\n"):
        (tmp_path / "bad.mp4").write_bytes(content)
        with pytest.raises(InputError, match=r"bad\.mp4: the video is damaged.*ffmpeg"):
            read_motion(tmp_path / "bad.mp4")


def test_a_bag_with_colour_and_depth(data, tmp_path):
    topics = {
        "/camera/color/image_raw": "yuyv",
        "/camera/color/image_raw/compressed": "jpeg",
        "/camera/depth/image_rect_raw": "16UC1",
    }
    with closing(BagWriter(tmp_path / "bag")) as bag:
        for topic, encoding in topics.items():
            frames = [message(shot, encoding, 100 + time) for time, shot in pictures()[20:26]]
            bag.add_topic(topic, type(frames[0]))
            for number, frame in enumerate(frames):
                bag.write(topic, 10**9 + number, serialize_message(frame))
    for topic in (None, "/camera/color/image_raw/compressed"):
        assert_waves(motion := read_motion(tmp_path / "bag", ReadOptions(topic=topic)))
        assert motion.times[0] == pytest.approx(100.8)
    with pytest.raises(InputError, match="choose a colour topic"):
        read_motion(tmp_path / "bag", ReadOptions(topic="/camera/depth/image_rect_raw"))
