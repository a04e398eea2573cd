"""The rest of the movement that is believed to be under way."""

from dataclasses import dataclass

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive

_SAMPLES = 24


@dataclass(frozen=True)
class Ghost:
    """What to draw of it.

    Attributes:
        angles: (JOINTS,) the pose at the apex, or at the end once the apex is past.
        path: (samples, 3) the effector from now to the end, in the pelvis frame.
    """

    angles: Array
    path: Array


def predict_ghost(primitive: Primitive, phase: float, mixing: Array, present: Array) -> Ghost:
    """Joints that do not matter to the primitive stay as they are at `present`."""
    known = mixing if mixing.shape == primitive.typical_mixing.shape else None
    phases = np.append(
        np.linspace(phase, 1, _SAMPLES), primitive.apex if phase < primitive.apex else 1
    )
    future = arrange(primitive.angles_at(phases, known), primitive.joints, human.JOINTS)
    future = np.where(np.isin(human.JOINTS, primitive.relevant), future, present)
    effector = human.landmark_positions(future[:-1])[:, human.LANDMARKS.index(primitive.effector)]
    return Ghost(future[-1], effector)
