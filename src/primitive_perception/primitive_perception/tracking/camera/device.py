"""A V4L2 camera, read through FFmpeg."""

from __future__ import annotations

import errno
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

from primitive_core.errors import InputError

if TYPE_CHECKING:
    from PIL.Image import Image

_OPTIONS = {
    "video_size": "640x480",  # the driver takes the nearest size that it has
    "timestamps": "abs",  # the driver's time of capture, on the system's clock
    "probesize": "32",
    "analyzeduration": "0",
}


def device_of(source: str) -> str:
    """The device that a `source` of `camera`, `camera:N` or `camera:PATH` names; else ""."""
    if not (match := re.fullmatch(r"camera(?::(\d+|/.+))?", source)):
        return ""
    which = match[1] or "0"
    return f"/dev/video{which}" if which.isdigit() else which


class Device:
    """An open camera, as a context.

    Args:
        path: Such as /dev/video0.

    Raises:
        InputError: It cannot be opened. The message says what to do.
    """

    def __init__(self, path: str) -> None:
        import av

        self._path, self._errors = path, (av.FFmpegError, OSError)
        try:
            self._container = av.open(path, format="v4l2", options=_OPTIONS)
        except self._errors as error:
            raise InputError(f"{path}: {_advice(error)}") from None

    def __enter__(self) -> Device:
        return self

    def __exit__(self, *_: object) -> None:
        self._container.close()

    def pictures(self) -> Iterator[tuple[float, Image]]:
        """Each picture as it comes, after its time of capture, which is Unix time."""
        try:
            # A packet or frame lies in the driver's memory, so none may outlive the open device.
            for pictures in map(_copy_pictures, self._container.demux(video=0)):
                yield from pictures
        except self._errors as error:
            raise InputError(f"{self._path}: the camera stopped: {error.strerror}") from None
        raise InputError(f"{self._path}: the camera stopped")


def _copy_pictures(packet: Any) -> list[tuple[float, Image]]:
    """A damaged packet is passed over, as webcams send them at times."""
    from primitive_perception.tracking.camera.messages import picture_of_frame

    try:
        return [(frame.time, picture_of_frame(frame)) for frame in packet.decode()]
    except ValueError:
        return []


def _advice(error: Any) -> str:
    present = sorted(str(device) for device in Path("/dev").glob("video[0-9]*"))
    choose = f"This machine has {', '.join(present)}; choose one with --source camera:N"
    if error.errno in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        plug = "Plug one in, and in Docker pass it with --device; or give a video as the source"
        return f"there is no such camera. {choose if present else plug}"
    if error.errno in (errno.EACCES, errno.EPERM):
        return "no permission to use the camera. Run `sudo usermod -aG video $USER`; log in again"
    if error.errno == errno.EBUSY:
        return (
            "another program is using the camera. Close it; or, if it is a ROS driver, name its "
            "image topic with --topic"
        )
    reason = os.strerror(abs(error.errno)) if 0 < abs(error.errno or 0) < 200 else error.strerror
    hint = ". A webcam often has two devices, of which the first gives the pictures"
    return f"it gives no pictures ({reason}){hint}{f'. {choose}' if present else ''}"
