"""Keeping to one person, from one picture to the next."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from PIL import Image

from primitive_core.stamps import is_jump
from primitive_perception.tracking.camera.blazepose import EARS, BlazePose, Crop, Pose

_SAME_PLACE = 0.25  # share of a crop's radius within which the detector has found the same hips
_ROUGHNESS = 0.85  # share of its true radius that the detector's crop may have


@dataclass(frozen=True)
class Settings:
    """Chosen by reasoning on how people come and go, and not fitted.

    Attributes:
        search_period: Seconds between searches while nobody is followed.
        check_period: Seconds between searches for someone much nearer than the person followed.
        reserved: Seconds for which the place of a person who has gone is kept from those behind.
        nearer: The ratio of sizes in the picture at which one person is in front of another.
        settling: Seconds in which the crop follows the person, which keeps it from jittering.
        walking: Seconds over which their size is averaged. A faster change is another person.
        head_step: Metres that a head can move between two pictures.
    """

    search_period: float = 0.1
    check_period: float = 2.0
    reserved: float = 10.0
    nearer: float = 1.3
    settling: float = 0.08
    walking: float = 0.7
    head_step: float = 0.08


class PoseFollower:
    """Follows the nearest person. Each pose says where to look next, so searches are rare.

    Args:
        model: The networks.
        settings: When to search, and whom to take.
    """

    def __init__(self, model: BlazePose, settings: Settings | None = None) -> None:
        self._model, self._settings = model, settings or Settings()
        self._crop: Crop | None = None
        self._scale = self._radius = 0.0  # of the person last followed
        self._head = np.zeros(2)
        self._time = self._seen = self._searched = -math.inf

    def update(self, time: float, picture: Image.Image) -> Pose | None:
        """The person in an RGB `picture` that was taken at `time` seconds; None if nobody is."""
        elapsed, self._time = time - self._time, time
        if is_jump(elapsed):
            self._searched = -math.inf
        pose = self._model.pose(picture, self._crop) if self._crop else None
        if pose and self._has_slipped(pose):
            pose = None
        period = self._settings.check_period if pose else self._settings.search_period
        if abs(time - self._searched) >= period or (self._crop and not pose):
            self._searched = time
            if found := self._search(time, picture, pose):
                pose, self._crop, self._scale = found, None, found.scale
        if pose is None:
            self._crop = None
            return None
        kept = math.exp(-abs(elapsed) / self._settings.settling)
        self._crop = Crop(
            *np.add(pose.crop, kept * np.subtract(self._crop or pose.crop, pose.crop))
        )
        self._scale += (pose.scale - self._scale) * min(1, abs(elapsed) / self._settings.walking)
        self._radius, self._seen = self._crop.radius, time
        self._head = pose.pixels[EARS].mean(axis=0)
        return pose

    def _has_slipped(self, pose: Pose) -> bool:
        """Whether the crop has slipped onto someone behind.

        Size alone does not tell, since that of a person close by varies by a third with their pose.
        """
        jump = math.dist(pose.pixels[EARS].mean(axis=0), self._head) / self._scale
        return self._settings.nearer * pose.scale < self._scale and jump > self._settings.head_step

    def _search(self, time: float, picture: Image.Image, followed: Pose | None) -> Pose | None:
        if followed:
            least = self._settings.nearer
        else:
            least = (abs(time - self._seen) < self._settings.reserved) / self._settings.nearer
        for crop in self._model.detect(picture)[:2]:
            # The detector's crop is rough. The pose within it gives a better one.
            same = followed and math.dist(crop[:2], followed.crop[:2]) < _SAME_PLACE * self._radius
            may_do = not same and crop.radius > _ROUGHNESS * least * self._radius
            if may_do and (rough := self._model.pose(picture, crop)):
                pose = self._model.pose(picture, rough.crop)
                if pose and pose.scale > least * self._scale:
                    return pose
        return None
