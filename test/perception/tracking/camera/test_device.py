"""FFmpeg's real V4L2 code, against a stand-in for the driver."""

import json
import os
import subprocess
import sys

import pytest
from PIL import Image

from primitive_perception.tracking.camera.device import device_of
from support import cli_error
from support.pictures import stand_in_device

READ = """
import json, os, sys, time
from primitive_core.errors import InputError
from primitive_perception.tracking.camera.device import Device
import av
if sys.argv[2:] and os.geteuid() == 0:
    os.seteuid(65534)
began, frames = time.time(), []
try:
    with Device(sys.argv[1]) as device:
        for timed in device.pictures():
            frames.append(timed)
except InputError as error:  # the pictures are used once the device is closed
    frames = [(stamp - began, picture.getpixel((9, 9))) for stamp, picture in frames]
    print(json.dumps([frames, time.time() - began, str(error)]))
"""


@pytest.fixture
def device(tmp_path):
    return stand_in_device(tmp_path, Image.new("RGB", (640, 480), (200, 90, 30)))


def read(path, environment, *more):
    command = [sys.executable, "-c", READ, path, *more]
    return json.loads(subprocess.check_output(command, env=environment))


def test_pictures_come_with_their_time_of_capture_until_it_is_unplugged(device):
    path, environment = device
    frames, took, error = read(path, environment | {"CAMERA_FRAMES": "6"})
    times = [time for time, _ in frames]
    assert len(frames) == 6 and times == sorted(times) and 0 < times[0] < times[-1] < took
    assert frames[-1][1] == pytest.approx([200, 90, 30], abs=3)
    assert "the camera stopped" in error


def test_a_busy_camera(device):
    path, environment = device
    error = cli_error("run", "--source", f"camera:{path}", env=environment | {"CAMERA_BUSY": "1"})
    assert "another program is using the camera" in error


def test_no_permission(device):
    path, environment = device
    path.chmod(0)
    assert "usermod -aG video" in read(path, environment, "as nobody")[2]


def test_no_camera_and_a_file_that_is_none(device):
    assert "there is no such camera" in read(device[0].with_name("video1"), os.environ)[2]
    assert "it gives no pictures" in read(device[0], os.environ)[2]


def test_sources():
    sources = ["camera", "camera:2", "camera:/dev/cam", "camera.mp4", "camera:x"]
    assert list(map(device_of, sources)) == ["/dev/video0", "/dev/video2", "/dev/cam", "", ""]
