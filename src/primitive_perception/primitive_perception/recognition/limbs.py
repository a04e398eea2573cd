"""What is compared between poses: unit vectors along the limbs, never the angles themselves."""

import math
from collections.abc import Sequence

import numpy as np

from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive

# Each vector: its part of the body, its limb, its gain and its reliability. A torso or a leg turns
# less than an arm does, so the same angle counts for more. Trackers place the near end of a limb
# better than the far end. Across the shoulders and the ears come last.
_VECTORS = (
    ("waist", "torso", 1.5, 1.0),
    ("neck", "head", 2.0, 0.6),
    *(
        (f"{side}_{part}", f"{side}_{limb}", 1.0, reliability)
        for side in human.SIDES
        for part, limb, reliability in (
            ("arm", "upper_arm", 1.0),
            ("arm", "forearm", 0.7),
            ("hand", "hand", 0.6),
        )
    ),
    *(
        (f"{side}_leg", f"{side}_{limb}", gain, reliability)
        for side in human.SIDES
        for limb, gain, reliability in (("thigh", 1.5, 1.0), ("shin", 1.2, 0.55))
    ),
    ("waist", "shoulders", 1.0, 0.3),
    ("neck", "ears", 2.0, 0.6),
)
_YAWS = np.array([human.JOINTS.index("waist_yaw"), human.JOINTS.index("neck_yaw")])
_JOINTS, _LIMBS = len(human.JOINTS), len(human.LIMBS)
WAIST = 0.5  # the share of its turn that the live vectors follow
OTHER = "other"  # the part made of joints that the human model lacks
_FINE = ("neck", "left_hand", "right_hand")  # trackers see these badly
_FINE_LEADS = 2.5  # a fine part counts only if it turns this many times as much as any other
_WAIST_WEIGHT = 0.6
_BYSTANDER = 0.5  # the weight of a limb that does not matter to a primitive


class Limbs:
    """The vectors that a library's poses are described by.

    A joint that matters to a primitive but is not the human model's is a vector on a circle.

    Args:
        library: Its primitives' relevant joints are all described.

    Attributes:
        joints: The columns that poses must have.
        parts: For each vector, its part of the body.
        reliability: For each vector, how much it counts when whole movements are compared.
        gains: For each vector, its length.
        arms: The indices of the left upper arm and forearm, and then of the right.
    """

    def __init__(self, library: Library) -> None:
        named = (joint for primitive in library for joint in primitive.relevant)
        self.joints = tuple(dict.fromkeys([*human.JOINTS, *named]))
        others = len(self.joints) - len(human.JOINTS)
        parts, _, gains, reliability = zip(
            *_VECTORS, *[(OTHER, "", 1.0, 1.0)] * others, strict=True
        )
        self.parts, self.reliability = np.array(parts), np.array(reliability)
        self.arms = np.flatnonzero(np.isin(self.parts, ["left_arm", "right_arm"]))
        self.gains = np.array(gains)

    def vectors(self, poses: Array, waist: float = WAIST) -> Array:
        """The (..., vectors, 3) vectors of poses, NaN where untracked.

        Args:
            poses: (..., joints) radians.
            waist: The share of the waist's turn that carries the head and arms along. With none
                they would be seen from the torso, which trackers place badly; with all, a twist
                would change them.
        """
        rows = np.ascontiguousarray(poses, float)
        if rows.ndim == 2:
            return limb_vectors(rows, float(waist), self.gains)
        return self.vectors(rows.reshape(-1, rows.shape[-1]), waist).reshape(
            *rows.shape[:-1], -1, 3
        )

    def exemplars(self, primitive: Primitive, samples: int, most: int) -> Array:
        """(exemplars, `samples`, joints) at even phases: `most` of the `primitive`'s, or all."""
        weights = primitive.weights[spread(len(primitive.weights), most)]
        poses = rbf.even_basis(samples, weights.shape[1]) @ weights
        return arrange(poses, primitive.joints, self.joints)

    def importance(self, primitive: Primitive) -> Array:
        """(vectors,) 1 for those that matter to the `primitive`, and 0 for those to be ignored."""
        path = self.vectors(self.exemplars(primitive, 16, 32), waist=0).mean(axis=0)
        turning = np.sqrt(path.var(axis=0).sum(axis=-1))
        known, fine = np.isfinite(turning), np.isin(self.parts, _FINE)
        moving = {_part_of(joint) for joint in primitive.relevant}
        weights = np.where(np.isin(self.parts, [*moving]), 1.0, _BYSTANDER)
        weights[self.parts == "waist"] *= _WAIST_WEIGHT
        leading = fine & (turning > _FINE_LEADS * turning[known & ~fine].max(initial=0))
        weights[fine] = 0.0
        if leading.any():
            weights *= _BYSTANDER
            weights[np.isin(self.parts, self.parts[leading])] = 2.0
        return weights * known


def spread(count: int, most: int) -> Sequence[int]:
    """At most `most` indices below `count`, evenly spaced."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(int).tolist()


@kernel(nogil=True)
def limb_vectors(poses: Array, waist: float, gains: Array) -> Array:
    """`Limbs.vectors` for kernels, of (n, joints) `poses`, with its `waist` and its `gains`."""
    bones, vectors = human.bone_directions(poses, waist), np.zeros((len(poses), len(gains), 3))
    for pose in range(len(poses)):
        for limb in range(_LIMBS):
            for axis in range(3):
                vectors[pose, limb, axis] = gains[limb] * bones[pose, limb, axis]
        for n, gain in enumerate(gains[_LIMBS:]):
            angle = poses[pose, _YAWS[n] if n < len(_YAWS) else _JOINTS + n - len(_YAWS)]
            vectors[pose, _LIMBS + n, 0] = gain * math.cos(angle)
            vectors[pose, _LIMBS + n, 1] = gain * math.sin(angle)
    return vectors


def _part_of(joint: str) -> str:
    return next((part for part, joints in human.PARTS.items() if joint in joints), OTHER)
