"""The limbs' bones, from both of the pose model's answers: its pixels, and its points in metres.

The pixels are accurate. The points in metres are drawn towards a usual pose, and their depth is a
guess from the whole body: when one arm rises, the other seems to swing by 15°. So a bone's way
across the picture is the pixels'. Only its slope θ out of the picture is the model's, and that
follows only slowly unless the limb moves in the picture, by a distance d from where it lately was:

    dθ/dt = (model's θ − lean − θ) · (drift + gain · d²)
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from primitive_core.arrays import Array
from primitive_perception.tracking.camera.blazepose import (
    ANKLES,
    ELBOWS,
    HIPS,
    KNEES,
    SHOULDERS,
    WRISTS,
    Pose,
)

_CHAIN = np.array([SHOULDERS + HIPS, ELBOWS + KNEES, WRISTS + ANKLES])  # by joint and limb
_IS_ARM = np.isin(_CHAIN[0], SHOULDERS)


@dataclass(frozen=True)
class Settings:
    """Chosen on UTD-MHAD's odd-numbered people, by agreement with a Kinect on the same takes.

    Attributes:
        leans: Radians by which the model tips the upper arm and the forearm forwards. The legs'
            leans are taken out with the torso's, in `body`.
        drift: Per second, at which the slope follows in a limb that is still in the picture.
        gain: What is added to that rate for each m² of d², at the limb's hinge or end.
        slack: Radians. The slope is never further than this from the model's.
        memory: Seconds over which the place that d is measured from is averaged.
    """

    leans: tuple[float, float] = math.radians(-5), math.radians(7)
    drift: float = 0.5
    gain: float = 1000.0
    slack: float = math.radians(15)
    memory: float = 0.7


class Bones:
    """One person's arms and legs, frame after frame.

    Args:
        settings: The model's biases, and the filter.
    """

    def __init__(self, settings: Settings | None = None) -> None:
        self._settings = settings or Settings()
        self._lately = np.zeros((2, 4, 2))  # pixels, by bone, limb and axis
        self._slopes = np.zeros((2, 4))

    def update(self, pose: Pose, elapsed: float) -> Array:
        """The next frame.

        Args:
            pose: What the model made of it.
            elapsed: Seconds since the last frame; infinite to start afresh.

        Returns:
            (33, 3) the pose's `metres`, with the elbows, wrists, knees and ankles moved.
        """
        settings, scale = self._settings, pose.scale
        across = np.diff(pose.pixels[_CHAIN], axis=0)
        bones = np.diff(pose.metres[_CHAIN], axis=0)
        # A bone that leaves the picture is cut short in the pixels.
        widths = np.maximum(_lengths(across) / scale, _lengths(bones[..., :2]))
        slopes = np.arctan2(bones[..., 2], widths) + pose.facing * np.outer(settings.leans, _IS_ARM)

        reach = across.cumsum(axis=0)
        self._lately += -math.expm1(-elapsed / settings.memory) * (reach - self._lately)
        moved = _lengths(reach - self._lately).max(axis=0) / scale
        kept = np.exp(-elapsed * (settings.drift + settings.gain * moved**2))
        lag = np.clip(kept * (self._slopes - slopes), -settings.slack, settings.slack)
        self._slopes = slopes + lag

        turns, flat = np.arctan2(across[..., 1], across[..., 0]), np.cos(self._slopes)
        directions = np.dstack([flat * np.cos(turns), flat * np.sin(turns), np.sin(self._slopes)])
        metres = pose.metres.copy()
        metres[_CHAIN[1:]] = metres[_CHAIN[0]] + (_lengths(bones)[..., None] * directions).cumsum(0)
        return metres


def _lengths(vectors: Array) -> Array:
    return np.asarray(np.linalg.norm(vectors, axis=-1))
