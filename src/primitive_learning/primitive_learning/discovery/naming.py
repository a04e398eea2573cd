"""A name for a discovered primitive that says what moves, and which way."""

from collections.abc import Collection, Iterator
from itertools import chain, count

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.primitive import Primitive

_BOTH = 0.6  # share of the effector's travel from which its mirror image takes part too
_TOGETHER = 0.3  # correlation from which two limbs move together
_SECOND_WAY = 0.35  # share of the main direction from which a second one is named
_AXIS_WEIGHTS = (1.2, 1.0, 1.0)  # x counts more, as a limb that reaches forward rises about as much
_BENDS = np.radians(30)  # change in the knees from which the legs are said to bend or straighten
_WAYS = (("back", "forward"), ("right", "left"), ("down", "up"))
_SWINGS = ("back_and_forth", "side_to_side", "up_and_down")


def name_for(primitive: Primitive, taken: Collection[str]) -> str:
    """Such as `left_hand_forward`, `both_hands_side_to_side` or `legs_alternating`.

    Args:
        primitive: What to name.
        taken: Names in use. To avoid them a second direction is added, or else a number.
    """
    names = [*_names(primitive)]
    numbered = (f"{names[0]}_{number}" for number in count(2))
    return next(name for name in chain(names, numbered) if name not in taken)


def _names(primitive: Primitive) -> Iterator[str]:
    """The plainest name, and then any that says more."""
    angles = np.nan_to_num(primitive.motion().select(human.JOINTS).angles)
    positions = human.landmark_positions(angles)
    shifts = positions[round(primitive.apex * (len(angles) - 1))] - positions[0]
    own, other = map(
        human.LANDMARKS.index, (primitive.effector, human.mirror_name(primitive.effector))
    )
    part, shift = _part(primitive, angles), shifts[own]
    ways = [_WAYS[axis][int(shift[axis] > 0)] for axis in range(3)]
    if part.startswith("both") and shift[1] * shifts[other, 1] < 0:
        ways[1] = "apart" if shift[1] * positions[0, own, 1] > 0 else "together"
    first, second, _ = np.argsort(-np.abs(shift) * _AXIS_WEIGHTS)
    knees = angles[:, [human.JOINTS.index(f"{side}_knee") for side in human.SIDES]].mean(axis=1)

    if part.endswith("alternating"):
        yield from (part, f"{part}_{ways[first]}")
    elif part == "both_legs" and np.ptp(knees) > _BENDS:
        name = "both_legs_straighten" if knees[0] - knees[-1] > _BENDS else "both_legs_bend"
        yield name
        hands = shifts[[human.LANDMARKS.index(f"{side}_hand") for side in human.SIDES]].mean(axis=0)
        if {"left_arm", "right_arm"} <= {*primitive.parts}:
            axis = np.abs(hands).argmax()
            yield f"{name}_hands_{_WAYS[axis][int(hands[axis] > 0)]}"
    elif rhythm := primitive.rhythm:
        cycles = positions[round(rhythm.start * len(angles)) : round(rhythm.end * len(angles)), own]
        yield f"{part}_{_SWINGS[np.abs(np.diff(cycles, axis=0)).sum(axis=0).argmax()]}"
    else:
        yield f"{part}_{ways[first]}"
        if abs(shift[second]) >= _SECOND_WAY * abs(shift[first]):
            yield f"{part}_{ways[first]}_{ways[second]}"


def _part(primitive: Primitive, angles: Array) -> str:
    """What moves, such as `trunk`, `left_leg`, `both_hands` or `hands_alternating`."""
    if primitive.effector == "head":
        return "head" if primitive.parts == ("neck",) else "trunk"
    part = primitive.effector.replace("ankle", "leg").replace("knee", "leg")
    limb = part.partition("_")[2]
    # A turn of the waist carries both arms along, so it is held still.
    waist = np.isin(human.JOINTS, human.PARTS["waist"])
    positions = human.landmark_positions(np.where(waist, angles[0], angles))
    own, other = (
        positions[:, human.LANDMARKS.index(name)]
        for name in (primitive.effector, human.mirror_name(primitive.effector))
    )
    if _extent(other) <= _BOTH * _extent(own):
        return part
    # Limbs that move together are mirror images, or else keep their distance.
    together = max(_together(own, other), _together(own, other * (1, -1, 1)))
    if limb == "leg":
        together = min(together, _together(own[:, :1], other[:, :1]))
    return f"both_{limb}s" if together >= _TOGETHER else f"{limb}s_alternating"


def _extent(path: Array) -> float:
    return float(np.linalg.norm(np.ptp(path, axis=0)))


def _together(one: Array, other: Array) -> float:
    """The correlation of two (frames, n) paths."""
    one, other = one - one.mean(axis=0), other - other.mean(axis=0)
    return float(np.vdot(one, other) / (np.linalg.norm(one) * np.linalg.norm(other) + 1e-12))
