"""Video files, through FFmpeg: each picture at its own time, and the right way up."""

from __future__ import annotations

import struct
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from primitive_core.errors import InputError
from primitive_core.files import check_file
from primitive_io.capture import Capture
from primitive_io.pictures import Timed, read_pictures

if TYPE_CHECKING:
    from PIL.Image import Image

SUFFIXES = (".avi", ".m4v", ".mkv", ".mov", ".mp4", ".webm")
MAX_BYTES = 2**36

# A playlist may name other files and addresses, so only these containers are opened.
_OPTIONS = {"format_whitelist": "mov,matroska,avi", "protocol_whitelist": "file"}
_REPAIR = "Copy it again from the camera, or save what can be saved: ffmpeg -i IN OUT.mp4"


def is_video(path: Path) -> bool:
    """Whether the file `path` starts as a video does, or else is named as one."""
    try:
        with check_file(path, MAX_BYTES).open("rb") as stream:
            start = stream.read(12)
    except (OSError, InputError):
        return False
    marked = start[4:8] == b"ftyp" or start[8:] == b"AVI " or start[:4] == b"\x1a\x45\xdf\xa3"
    return marked or path.suffix.lower() in SUFFIXES


def read_video(path: Path, mirrored: bool) -> Capture:
    """The landmarks of the nearest person in a video.

    Args:
        path: An MP4, MOV, AVI, Matroska or WebM file.
        mirrored: Its pictures are mirror images, as a selfie's are.
    """
    import av

    try:
        container = av.open(str(path.absolute()), options=_OPTIONS, metadata_errors="replace")
    except av.FFmpegError as error:
        raise InputError(
            f"the video is damaged or cut short: {error.strerror}. {_REPAIR}"
        ) from None
    with container:
        stream = container.streams.best("video")
        if stream is None or stream.codec_context is None:
            raise InputError("it holds no pictures that can be decoded")
        return read_pictures("video", [path], pictures_of(container), mirrored, stream.frames)


def pictures_of(container: Any) -> Iterator[Timed]:
    """Each picture of the main video stream of `container`, which is one of PyAV's."""
    import av

    from primitive_perception.tracking.camera.messages import MAX_PIXELS, check_pixels

    stream, time, flipped = container.streams.best("video"), 0.0, False
    check_pixels(stream.width, stream.height)
    stream.codec_context.options = {"max_pixels": str(2 * MAX_PIXELS)}
    stretch = float(stream.sample_aspect_ratio or 1)
    step = 1 / float(stream.guessed_rate or 30)
    try:
        for number, frame in enumerate(container.decode(stream)):
            flipped = flipped if number else _is_flipped(frame)
            # AVI stores only times of decoding. FFmpeg's guess at the others is out of order.
            ticks = frame.dts if container.format.name == "avi" else frame.pts
            time = time + step * bool(number) if ticks is None else float(ticks * stream.time_base)
            yield time, partial(_upright, frame, stretch, flipped)
    except av.FFmpegError as error:
        place = f"after {time:.2f} s"
        raise InputError(f"the video is damaged {place}: {error.strerror}. {_REPAIR}") from None


def _is_flipped(frame: Any) -> bool:
    """Whether the rotation tag also has a player mirror the picture."""
    with suppress(ValueError):  # PyAV does not know every kind of side data
        if tag := frame.side_data.get("DISPLAYMATRIX"):
            a, b, _, c, d = struct.unpack_from("5i", tag)
            return bool(a * d < b * c)
    return False


def _upright(frame: Any, stretch: float, flipped: bool) -> Image:
    from PIL import ImageOps

    from primitive_perception.tracking.camera.messages import picture_of_frame

    picture = picture_of_frame(frame)
    if stretch != 1 and 0.25 <= stretch <= 4:
        picture = picture.resize((round(picture.width * stretch), picture.height))
    turn = (frame.rotation + 180 * flipped) % 360
    picture = ImageOps.mirror(picture) if flipped else picture
    return picture.rotate(turn, expand=True) if turn else picture
