"""Videos and bags of pictures are recordings. FFmpeg's own command writes the videos."""

import subprocess
from contextlib import closing

import av
import imageio_ffmpeg
import numpy as np
import pytest
from rclpy.serialization import serialize_message

from primitive_core.errors import InputError
from primitive_io.formats.video import pictures_of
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


def decoded(video):
    with av.open(str(video)) as container:
        timed = [(time, np.asarray(decode(), float)) for time, decode in pictures_of(container)]
    return map(np.array, zip(*timed, strict=True))


def assert_same_pictures(video, expected):
    (_, found), (_, wanted) = decoded(video), decoded(expected)
    assert found.shape == wanted.shape and np.abs(found - wanted).mean() < 3


def assert_waves(motion, side="right"):
    assert [raised_arms(pose) for pose in motion.angles] == 6 * [[side]]
    assert np.degrees(abs(motion.select(["waist_roll"]).angles)).max() < 10


@pytest.mark.parametrize("suffix", ["mp4", "mov", "avi", "mkv", "webm"])
def test_containers(cut, suffix):
    motion = read_motion(cut(f"wave.{suffix}", "-b:v", "2M", "-deadline", "realtime"))
    assert_waves(motion)
    np.testing.assert_allclose(np.diff(motion.times), 0.04, atol=1e-6)


@pytest.mark.parametrize(
    ("stored", "tag"),
    [
        ("transpose=clock", "-display_rotation 90"),
        ("transpose=cclock", "-display_rotation -90"),
        ("hflip", "-display_hflip"),
        ("vflip", "-display_vflip"),
        ("transpose=cclock_flip", "-display_rotation 90 -display_vflip"),
    ],
)
def test_a_phones_rotation_tag(cut, tmp_path, stored, tag):
    tagged = ffmpeg(
        *tag.split(), "-i", cut("a.mp4", "-vf", stored), "-c", "copy", tmp_path / "b.mp4"
    )
    assert_same_pictures(tagged, cut("plain.mp4"))


def test_a_thumbnail_is_not_taken_for_the_video(cut, tmp_path):
    video, thumbnail = cut("a.mp4"), cut("a.jpg", "-frames:v", 1)
    both = "-i", thumbnail, "-i", video, "-map", 0, "-map", 1, "-c", "copy"
    assert_same_pictures(ffmpeg(*both, tmp_path / "both.mkv"), video)


def test_an_avi_whose_pictures_are_stored_out_of_order(cut):
    times, _ = decoded(cut("a.avi", "-c:v", "libx264", "-bf", 3))
    np.testing.assert_allclose(np.diff(times), 5 * [0.04])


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
    with pytest.raises(InputError, match="a kind of video that is not read; convert it: ffmpeg"):
        read_motion(ffmpeg("-i", video, tmp_path / "wall.wmv"))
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
