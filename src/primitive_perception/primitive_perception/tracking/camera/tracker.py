"""Pictures in, landmarks out: the one path for cameras, image topics, videos and bags."""

from __future__ import annotations

import numpy as np
from PIL import Image, ImageDraw

from primitive_core import human
from primitive_core.arrays import Array
from primitive_perception.tracking.camera.blazepose import BlazePose, Pose
from primitive_perception.tracking.camera.body import PAIRS, Body
from primitive_perception.tracking.camera.following import PoseFollower

_LONGEST_SIDE = 960  # pixels; a larger picture is reduced, since the model's crop has 256
_PREVIEW = (480, 480)
_BONES = (
    *(("shoulder", "elbow"), ("elbow", "wrist"), ("shoulder", "hip")),
    *(("hip", "knee"), ("knee", "ankle")),
)
_COLOURS = {"left": (255, 170, 40), "right": (60, 200, 255), "": (255, 255, 255)}
_LINES = [
    *(
        (PAIRS[upper][offset], PAIRS[lower][offset], side)
        for upper, lower in _BONES
        for offset, side in enumerate(human.SIDES)
    ),
    *((PAIRS[part][0], PAIRS[part][1], "") for part in ("ear", "shoulder", "hip")),
]


class PictureTracker:
    """Follows one person through a stream of pictures. It keeps only the last picture.

    Args:
        mirrored: The pictures are mirror images, as a selfie's are.
    """

    def __init__(self, mirrored: bool = False) -> None:
        self._mirrored = mirrored
        self._follower, self._body = PoseFollower(BlazePose()), Body()
        self._picture = Image.new("RGB", _PREVIEW)
        self._pose: Pose | None = None

    def update(self, time: float, picture: Image.Image) -> Array:
        """Track the next picture.

        Args:
            time: When it was taken, in seconds.
            picture: Upright, in RGB.

        Returns:
            (LANDMARKS, 3) metres from between the hips, with z up. NaN where not seen.
        """
        if max(picture.size) > _LONGEST_SIDE:
            picture = picture.reduce(-(-max(picture.size) // _LONGEST_SIDE))
        if self._mirrored:
            picture = picture.transpose(Image.Transpose.FLIP_LEFT_RIGHT)
        self._picture, self._pose = picture, self._follower.update(time, picture)
        if self._pose is None:
            return np.full((len(human.LANDMARKS), 3), np.nan)
        return self._body.update(time, self._pose, picture.size)

    @property
    def advice(self) -> str:
        """What keeps the person from being tracked; empty if both arms can be seen or raised."""
        if self._pose is None:
            return "Nobody is in the picture."
        seen = {part: self._body.seen[pair] for part, pair in PAIRS.items()}
        if not seen["shoulder"].all():
            return "You are partly out of the picture. Move to its middle."
        if not (seen["elbow"] & seen["wrist"]).any():
            return "Your arms are out of the picture. Move back, or raise them."
        return ""

    def preview(self) -> Image.Image:
        """The last picture, made small, with the tracked bones drawn over it."""
        small = self._picture.copy()
        small.thumbnail(_PREVIEW, Image.Resampling.BILINEAR)
        if self._pose is not None:
            pixels, pen = (
                self._pose.pixels * small.width / self._picture.width,
                ImageDraw.Draw(small),
            )
            for first, second, side in _LINES:
                if self._body.seen[[first, second]].all():
                    pen.line(pixels[[first, second]].ravel().tolist(), _COLOURS[side], 3)
        return small
