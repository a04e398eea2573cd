"""The picture in an image message. It may be rclpy's or a bag's: only its fields are used."""

import io
from typing import Any

import numpy as np
from PIL import Image

from primitive_core.errors import InputError

IMAGE, COMPRESSED_IMAGE = "sensor_msgs/msg/Image", "sensor_msgs/msg/CompressedImage"
PICTURE_TYPES = (IMAGE, COMPRESSED_IMAGE)
MAX_PIXELS = 2**25  # a little over 8K

#: The bytes of a pixel, and Pillow's name for their order.
_PACKED = {
    "rgb8": (3, "RGB"),
    "bgr8": (3, "BGR"),
    "8uc3": (3, "BGR"),
    "rgba8": (4, "RGBX"),
    "bgra8": (4, "BGRX"),
    "mono8": (1, "L"),
    "8uc1": (1, "L"),
}
#: Two pixels share four bytes. FFmpeg's name for their order.
_SUBSAMPLED = {
    "yuyv": "yuyv422",
    "yuv422_yuy2": "yuyv422",
    "uyvy": "uyvy422",
    "yuv422": "uyvy422",
}


def is_colour(message: Any) -> bool:
    """Whether `message` is an ordinary picture, and not, say, a map of depths."""
    if hasattr(message, "format"):
        return not any(word in message.format.lower() for word in ("depth", "16", "32f"))
    return message.encoding.lower() in (*_PACKED, *_SUBSAMPLED)


def picture_of(message: Any) -> Image.Image:
    """The RGB picture in `message`, which is an Image or a CompressedImage.

    Raises:
        InputError: It is damaged, too large, or in an encoding that is not read.
    """
    if not is_colour(message):
        encoding = getattr(message, "encoding", None) or getattr(message, "format", "")
        raise InputError(
            f"its pictures are {encoding!r}; choose a colour topic, in rgb8, bgr8, mono8, yuyv, "
            "JPEG or PNG"
        )
    data = np.frombuffer(message.data, np.uint8)
    if hasattr(message, "format"):
        return _decompress(data.tobytes())
    encoding, size = message.encoding.lower(), (message.width, message.height)
    check_pixels(*size)
    depth, order = _PACKED.get(encoding, (2, ""))
    if message.step < depth * message.width or len(data) < message.step * message.height:
        raise InputError(
            f"a picture of {size[0]}×{size[1]} in {encoding} has only {len(data)} bytes"
        )
    if order:
        mode = "L" if depth == 1 else "RGB"
        return Image.frombytes(mode, size, data.data, "raw", order, message.step).convert("RGB")
    import av

    rows = data[: message.step * message.height].reshape(message.height, message.step)
    frame: Any = av.VideoFrame(message.width // 2 * 2, message.height, _SUBSAMPLED[encoding])
    plane = np.frombuffer(frame.planes[0], np.uint8).reshape(message.height, -1)
    plane[:, : 2 * frame.width] = rows[:, : 2 * frame.width]
    return picture_of_frame(frame)


def picture_of_frame(frame: Any) -> Image.Image:
    """The RGB picture in `frame`, which is one of PyAV's."""
    plane = frame.reformat(format="rgb24").planes[0]
    return Image.frombytes("RGB", (plane.width, plane.height), plane, "raw", "RGB", plane.line_size)


def check_pixels(width: int, height: int) -> None:
    """Raise unless a picture of this `width` and `height` is within the limits."""
    if min(width, height) < 2 or width * height > MAX_PIXELS:
        raise InputError(f"a picture is {width}×{height}; the limit is {MAX_PIXELS:,} pixels")


def _decompress(data: bytes) -> Image.Image:
    try:
        with Image.open(io.BytesIO(data), formats=("JPEG", "PNG")) as picture:
            check_pixels(*picture.size)
            return picture.convert("RGB")
    except (OSError, SyntaxError, Image.DecompressionBombError):
        raise InputError("a picture is damaged, or is neither JPEG nor PNG") from None
