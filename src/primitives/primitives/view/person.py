"""The tracked person, drawn as the standard body."""

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitives.view import palette
from primitives.view.figure import Part, Poses, capsule, ellipsoid
from primitives.view.stance import ANKLE_HEIGHT, Stance

_RAISED = 0.25  # metres above the floor, from which a foot follows its shin alone
_ROOTS = {
    "torso": "pelvis",
    "head": "neck",
    "upper_arm": "shoulder",
    "forearm": "elbow",
    "hand": "wrist",
    "thigh": "hip",
    "shin": "knee",
    "foot": "ankle",
}


#: The parts of a `PersonFigure`, in order.
PARTS = (*human.LIMBS, *(f"{side}_foot" for side in human.SIDES))


class PersonFigure:
    """One part for each of `PARTS`, standing on the floor. An untracked arm is not drawn."""

    joints: tuple[str, ...] = human.JOINTS

    def __init__(self) -> None:
        self.parts = []
        self._roots = []
        for part in PARTS:
            kind = part.removeprefix("left_").removeprefix("right_")
            self.parts.append(_limb(kind))
            self._roots.append(human.LANDMARKS.index(part.removesuffix(kind) + _ROOTS[kind]))
        self._shins = [human.LIMBS.index(f"{side}_shin") for side in human.SIDES]
        # A hand is drawn straight on its forearm if only the hand is not tracked.
        needs = [part.replace("hand", "forearm").replace("foot", "shin") for part in PARTS]
        self._needs = [human.LIMBS.index(limb) for limb in needs]
        self._on_arm = np.array(["arm" in limb for limb in needs])
        self._stance = Stance()

    def pose(self, angles: Array, *, imagined: bool = False) -> Poses:
        """The poses of the parts in the next frame, relative to the figure's spot on the floor.

        Args:
            angles: (JOINTS,) radians, NaN where untracked.
            imagined: The pose is only a prediction, so the next frame does not follow on from it.
        """
        rotations = human.limb_orientations(angles)
        landmarks = human.place_landmarks(rotations)
        landmarks += (self._stance.pelvis if imagined else self._stance.step)(landmarks)
        positions = landmarks[self._roots]
        feet = _feet(rotations[self._shins], positions[-2:, 2])
        untracked = np.isnan(human.limb_directions(angles)[:, 0])
        positions[(untracked[self._needs] & self._on_arm) | untracked.all()] = np.nan
        return np.concatenate([rotations, feet]), positions


def _feet(shins: Array, ankle_heights: Array) -> Array:
    """(2, 3, 3) there is no ankle joint: a foot is flat on the floor, or square to its shin."""
    raised = np.clip((ankle_heights - ANKLE_HEIGHT) / _RAISED, 0, 1)[:, None]
    up = raised * shins[..., 2] + (1 - raised) * (0, 0, 1)
    up /= np.maximum(np.linalg.norm(up, axis=1, keepdims=True), 1e-9)
    forward = np.cross(shins[..., 1], up)
    forward /= np.maximum(np.linalg.norm(forward, axis=1, keepdims=True), 1e-9)
    return np.stack([forward, np.cross(up, forward), up], axis=-1)


def _limb(kind: str) -> Part:
    def bone(radius: float, length: float) -> list:
        return [capsule(radius, abs(length)).apply_translation((0, 0, length / 2))]

    if kind == "torso":
        chest = ellipsoid((0.11, 0.185, 0.2), (0, 0, 0.36))
        shoulders = capsule(0.055, 0.32)
        shoulders.vertices = shoulders.vertices[:, [1, 2, 0]] + (0, 0, human.TORSO - 0.01)
        belly, hips = ellipsoid((0.095, 0.14, 0.2), (0, 0, 0.18)), ellipsoid((0.1, 0.16, 0.11))
        return Part.of([chest, shoulders, belly, hips], palette.PERSON_CLOTHES)
    if kind == "head":
        skull = ellipsoid((0.095, 0.08, 0.11), (0.01, 0, human.NECK))
        nose = ellipsoid((0.02, 0.013, 0.022), (0.1, 0, human.NECK - 0.01))
        return Part.of([*bone(0.042, 0.12), skull, nose], palette.PERSON)
    if kind == "thigh":
        return Part.of(bone(0.07, -human.THIGH), palette.PERSON_CLOTHES)
    if kind == "shin":
        return Part.of(bone(0.048, -human.SHIN), palette.PERSON)
    if kind == "foot":
        return Part.of([ellipsoid((0.12, 0.048, 0.038), (0.055, 0, -0.032))], palette.PERSON)
    if kind == "hand":
        return Part.of([ellipsoid((0.048, 0.038, 0.06), (0, 0, -0.06))], palette.PERSON)
    upper = kind == "upper_arm"
    return Part.of(
        bone(0.046, -human.UPPER_ARM) if upper else bone(0.037, -human.FOREARM), palette.PERSON
    )
