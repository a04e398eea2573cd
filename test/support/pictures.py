"""Pictures of real people, as videos, messages and a stand-in device give them."""

import io
import os
import subprocess
from functools import cache
from pathlib import Path

import av
import numpy as np
from sensor_msgs.msg import CompressedImage, Image

from primitive_core import human
from primitive_io.formats.video import pictures_of
from primitive_ros.nodes.stamps import to_stamp
from support import DATA


@cache
def pictures(clip="wave/s02_t1"):
    """[(seconds, picture)] of one of UTD-MHAD's videos."""
    with av.open(str(DATA / f"utd_video/{clip}.mp4")) as container:
        return [(time, decode()) for time, decode in pictures_of(container)]


def raised_arms(angles):
    """The sides whose wrist is above the shoulder, in a pose of (JOINTS,) radians."""
    height = dict(zip(human.LANDMARKS, human.landmark_positions(angles)[:, 2], strict=True))
    return [side for side in human.SIDES if height[f"{side}_wrist"] > height[f"{side}_shoulder"]]


def yuyv(picture):
    """By ITU-R BT.601, in video range."""
    red, green, blue = np.asarray(picture, float).transpose(2, 0, 1) / 255
    luma = 0.299 * red + 0.587 * green + 0.114 * blue
    packed = np.empty((picture.height, picture.width, 2))
    packed[..., 0] = 16 + 219 * luma
    packed[:, 0::2, 1] = (128 + 224 * (blue - luma) / 1.772)[:, 0::2]
    packed[:, 1::2, 1] = (128 + 224 * (red - luma) / 1.402)[:, 0::2]
    return packed.round().astype(np.uint8)


def message(picture, encoding, time=0.0, padding=0):
    if encoding in ("jpeg", "png"):
        content = io.BytesIO()
        picture.save(content, encoding, quality=92)
        result = CompressedImage(
            format=f"rgb8; {encoding} compressed bgr8", data=content.getvalue()
        )
    else:
        pixels = {
            "rgb8": lambda: np.asarray(picture),
            "bgr8": lambda: np.asarray(picture)[..., ::-1],
            "bgra8": lambda: np.asarray(picture.convert("RGBA"))[..., [2, 1, 0, 3]],
            "mono8": lambda: np.asarray(picture.convert("L")),
            "yuv422_yuy2": lambda: yuyv(picture),
            "yuyv": lambda: yuyv(picture),
            "yuv422": lambda: yuyv(picture)[..., ::-1],
            "16UC1": lambda: np.zeros((picture.height, picture.width, 2), np.uint8),
        }[encoding]()
        rows = np.pad(pixels.reshape(picture.height, -1), ((0, 0), (0, padding)))
        size = {"width": picture.width, "height": picture.height, "step": rows.shape[1]}
        result = Image(encoding=encoding, data=rows.tobytes(), **size)
    result.header.stamp = to_stamp(time)
    return result


def stand_in_device(folder, picture):
    """The path of a camera that shows this picture, and the environment in which it works."""
    source, driver = Path(__file__).with_name("v4l2_camera.c"), folder / "driver.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-o", driver, source, "-ldl"], check=True)
    (folder / "video0").write_bytes(4 * yuyv(picture).tobytes())
    return folder / "video0", os.environ | {"LD_PRELOAD": str(driver)}
