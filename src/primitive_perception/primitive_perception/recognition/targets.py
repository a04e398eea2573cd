"""Where a mixture's effector is heading, soon enough for the frame that raises an event."""

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive
from primitive_core.rotations import swing_twist_frame

_PARENTS = np.array(human.PARENTS)


class Targets:
    """`Primitive.target` for one `primitive`, with all that does not change worked out ahead."""

    def __init__(self, primitive: Primitive) -> None:
        poses = rbf.basis(primitive.apex, primitive.weights.shape[1]) @ primitive.weights
        poses = np.nan_to_num(arrange(poses, primitive.joints, human.JOINTS))
        self._shares, self._turns = primitive.shares, np.tensordot(poses, human.TURNS, 1)
        # A landmark's place is an affine function of the limbs' rotations.
        units = np.eye(9 * len(human.LIMBS) + 1)[:, 1:].reshape(-1, len(human.LIMBS), 3, 3)
        places = human.place_landmarks(units)[:, human.LANDMARKS.index(primitive.effector)]
        self._origin, self._slopes = places[0].copy(), places[1:] - places[0]
        self(primitive.typical_mixing)  # compiles, and fits the interpolator

    def __call__(self, mixing: Array) -> Array:
        """(3,) metres on the standard body, for these `mixing` parameters."""
        return _place(self._shares(mixing), self._turns, self._origin, self._slopes)


@kernel(nogil=True)
def _place(shares: Array, turns: Array, origin: Array, slopes: Array) -> Array:
    rotations, place = np.empty((len(_PARENTS), 3, 3)), origin.copy()
    for limb, parent in enumerate(_PARENTS):
        x, y, z = human.TURN_OFFSETS[limb]
        for n, share in enumerate(shares):
            turn = turns[n, limb]
            x, y, z = x + share * turn[0], y + share * turn[1], z + share * turn[2]
        for column, axis in enumerate(swing_twist_frame((x, y, z))):
            turned = _times(human.CENTRES[limb], axis)
            if parent >= 0:
                turned = _times(rotations[parent], turned)
            for row in range(3):
                rotations[limb, row, column] = turned[row]
    for n, entry in enumerate(rotations.reshape(-1)):
        for row in range(3):
            place[row] += slopes[n, row] * entry
    return place


def _times(m: Array, vector: tuple[float, float, float]) -> tuple[float, float, float]:
    x, y, z = vector
    return (
        m[0, 0] * x + m[0, 1] * y + m[0, 2] * z,
        m[1, 0] * x + m[1, 1] * y + m[1, 2] * z,
        m[2, 0] * x + m[2, 1] * y + m[2, 2] * z,
    )
