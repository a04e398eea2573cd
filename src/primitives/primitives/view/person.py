"""The tracked person, drawn as the standard body."""

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitives.view import palette
from primitives.view.figure import Part, Poses, capsule, ellipsoid

_ANKLE_HEIGHT = 0.07
_ROOTS = {
    "torso": "pelvis",
    "head": "neck",
    "upper_arm": "shoulder",
    "forearm": "elbow",
    "hand": "wrist",
    "thigh": "hip",
    "shin": "knee",
}


class PersonFigure:
    """One part for each of `human.LIMBS`. An arm that is not tracked is not drawn."""

    joints: tuple[str, ...] = human.JOINTS

    def __init__(self) -> None:
        self.parts = []
        self._roots = []
        for limb in human.LIMBS:
            kind = limb.removeprefix("left_").removeprefix("right_")
            self.parts.append(_limb(kind))
            self._roots.append(human.LANDMARKS.index(limb.removesuffix(kind) + _ROOTS[kind]))
        self._ankles = [human.LANDMARKS.index(f"{side}_ankle") for side in human.SIDES]
        # A hand is drawn straight on its forearm if only the hand is not tracked.
        self._needs = [human.LIMBS.index(limb.replace("hand", "forearm")) for limb in human.LIMBS]
        self._on_arm = np.array(["arm" in human.LIMBS[limb] for limb in self._needs])

    def pose(self, angles: Array) -> Poses:
        landmarks = human.landmark_positions(angles)
        landmarks[:, 2] += _ANKLE_HEIGHT - landmarks[self._ankles, 2].min()
        positions = landmarks[self._roots]
        untracked = np.isnan(human.limb_directions(angles)[:, 0])
        positions[(untracked[self._needs] & self._on_arm) | untracked.all()] = np.nan
        return human.limb_orientations(angles), positions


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
        foot = ellipsoid((0.12, 0.048, 0.038), (0.055, 0, -human.SHIN - 0.032))
        return Part.of([*bone(0.048, -human.SHIN), foot], palette.PERSON)
    if kind == "hand":
        return Part.of([ellipsoid((0.048, 0.038, 0.06), (0, 0, -0.06))], palette.PERSON)
    upper = kind == "upper_arm"
    return Part.of(
        bone(0.046, -human.UPPER_ARM) if upper else bone(0.037, -human.FOREARM), palette.PERSON
    )
