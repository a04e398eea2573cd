"""Which of the pose model's points are seen, and which it only guesses."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from primitive_perception.tracking.camera.blazepose import ELBOWS, HIPS, SHOULDERS, WRISTS, Pose


@dataclass(frozen=True)
class Settings:
    """Chosen by reasoning, and not fitted. A pair is to find a point, and then to keep it.

    Attributes:
        visibility: The model's probability above which a point is tracked.
        hip_margin: The share of the torso that must show below the hips.
        forearm: Metres of a forearm that must show, for its direction to be known without a hand.
        edge: Metres from the picture's edge, within which a wrist's hand is out of the picture.
    """

    visibility: tuple[float, float] = 0.6, 0.3
    hip_margin: tuple[float, float] = 0.225, 0.15
    forearm: tuple[float, float] = 0.12, 0.09
    edge: float = 0.08


_SETTINGS = Settings()


def seen_points(pose: Pose, size: tuple[int, int], before: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """(33,) which points to track.

    Args:
        pose: What the model made of a picture.
        size: The picture's width and height, in pixels.
        before: (33,) which points were tracked in the last picture.
    """
    settings, pixels, scale = _SETTINGS, pose.pixels, pose.scale
    room = np.minimum(pixels, size - pixels).min(axis=1)  # to the nearest edge; negative outside
    seen = (room >= 0) & (pose.visibility > np.take(settings.visibility, before))

    # The model puts hips that are just out of the picture at its edge, and is sure of them.
    torso = np.linalg.norm((pixels[HIPS] - pixels[SHOULDERS]).mean(axis=0))
    margin = np.take(settings.hip_margin, before[HIPS].all()) * torso
    seen[HIPS[0] :] &= pixels[HIPS, 1].max() + margin < size[1]

    # It doubts a wrist whose hand is out of the picture, however much of the forearm is in it.
    shown = np.linalg.norm(np.clip(pixels[WRISTS], 0, size) - pixels[ELBOWS], axis=1) / scale
    leaves = seen[ELBOWS] & (room[WRISTS] < settings.edge * scale)
    seen[WRISTS] |= leaves & (shown > np.take(settings.forearm, before[WRISTS]))
    return np.asarray(seen)
