"""The kernel of `human.limb_directions`, which the recogniser needs for every frame."""

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.rotations import swing_twist_frame
from primitive_core.vectors import Frame, compose, scaled


@kernel(nogil=True)
def chain_directions(
    turns: Array, waist: float, centres: Array, parents: NDArray[np.intp], signs: Array
) -> Array:
    """Forward kinematics down to the direction of each bone.

    Args:
        turns: (poses, limbs, 3) each limb's swing and twist, in radians. The first is the torso's.
        waist: The share of the torso's turn that is passed on to the limbs that hang from it.
        centres: (limbs, 3, 3) the rotation on which each limb's swing is centred.
        parents: (limbs,) each limb's parent, which comes before it, or -1 for the pelvis.
        signs: (limbs,) +1 if the bone runs up its z axis, and -1 if down.

    Returns:
        (poses, limbs, 3) unit vectors.
    """
    directions, axes = np.empty(turns.shape), np.empty((len(parents), 3, 3))
    for pose in range(len(turns)):
        for limb, parent in enumerate(parents):
            turn = turns[pose, limb, 0], turns[pose, limb, 1], turns[pose, limb, 2]
            frame = compose(_frame(centres[limb].T), swing_twist_frame(turn))
            if parent >= 0:
                frame = compose(_frame(axes[parent]), frame)
            for axis in range(3):
                directions[pose, limb, axis] = signs[limb] * frame[2][axis]
            if limb == 0:
                frame = swing_twist_frame(scaled(turn, waist))
            for row in range(3):
                axes[limb, row, 0], axes[limb, row, 1], axes[limb, row, 2] = frame[row]
    return directions


def _frame(a: Array) -> Frame:
    return (a[0, 0], a[0, 1], a[0, 2]), (a[1, 0], a[1, 1], a[1, 2]), (a[2, 0], a[2, 1], a[2, 2])
