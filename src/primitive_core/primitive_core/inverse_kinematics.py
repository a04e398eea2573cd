"""From landmarks to the human model's angles, in closed form (Fod §5.1).

Only directions between landmarks are used, so where a person stands, which way they face and how
big they are make no difference. An angle whose landmarks are missing is NaN.
"""

from collections.abc import Callable

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.rotations import swing_twist, swing_twist_angles

#: Given (frames, 4) twists of the upper arms and thighs, and the bends below them, better twists.
Steadier = Callable[[Array, Array], Array]


def _landmarks(*names: str) -> list[int]:
    return [human.LANDMARKS.index(f"{side}_{name}") for name in names for side in human.SIDES]


def _limbs(*names: str) -> list[int]:
    return [human.LIMBS.index(f"{side}_{name}") for name in names for side in human.SIDES]


_PELVIS, _NECK, _HEAD = range(3)
_SHOULDERS, _HIPS, _EARS = _landmarks("shoulder"), _landmarks("hip"), _landmarks("ear")
_ROOTS, _HINGES, _ENDS = (
    _landmarks("shoulder", "hip"),
    _landmarks("elbow", "knee"),
    _landmarks("wrist", "ankle"),
)
_TIPS = _landmarks("hand", "thumb")
_UPPER, _LOWER, _HANDS = _limbs("upper_arm", "thigh"), _limbs("forearm", "shin"), _limbs("hand")
_BENDS_FORWARD = np.array([1.0, 1.0, -1.0, -1.0])  # elbows bend forwards, knees backwards
_UP = np.array([0.0, 0.0, 1.0])
_QUARTER = np.pi / 2

# Each joint drives one entry of the (LIMBS, 3) turns, with a sign.
_ENTRY = np.abs(human.TURNS).reshape(len(human.JOINTS), -1).argmax(axis=1)
_SIGN = human.TURNS.sum(axis=(1, 2))


def headings(positions: Array) -> Array:
    """(frames, LANDMARKS, 3) → the way the hips face, or else the shoulders; NaN if unknown."""
    left = _either(_leftwards(positions, _HIPS), _shoulder_line(positions))
    return np.arctan2(-left[:, 0], left[:, 1])


def joint_angles(
    positions: Array, heading: Array | None = None, steady: Steadier | None = None
) -> Array:
    """(frames, LANDMARKS, 3) → (frames, JOINTS).

    Args:
        positions: Landmarks with z up, NaN where missing.
        heading: (frames,) the way the pelvis faces. By default `headings`, or +x where unknown.
        steady: A twist cannot be seen while the elbow or knee below it is straight. This may
            replace the measured twists, before the wrists are solved relative to them.
    """
    if heading is None:
        heading = np.nan_to_num(headings(positions))
    facing = np.zeros((len(positions), 3))
    facing[:, 2] = heading
    positions = _turned(positions, swing_twist(facing))
    turns = np.zeros((len(positions), len(human.LIMBS), 3))
    with np.errstate(invalid="ignore", divide="ignore", over="ignore"):
        torso = _solve_trunk(positions, turns)
        _solve_limbs(positions, torso, turns, steady)
    return (turns - human.TURN_OFFSETS).reshape(len(turns), human.TURN_OFFSETS.size)[
        :, _ENTRY
    ] * _SIGN


def _solve_trunk(positions: Array, turns: Array) -> Array:
    """Fill in the torso and head. Returns the torso's frame, taken as upright if unknown."""
    neck = _either(positions[:, _SHOULDERS].sum(axis=1) / 2, positions[:, _NECK])
    pelvis = _either(positions[:, _HIPS].sum(axis=1) / 2, positions[:, _PELVIS])
    spine, left = _bone(neck - pelvis), _shoulder_line(positions)
    waist = _upright(_either(spine, _UP), left)
    torso = swing_twist(np.where(np.isnan(waist), 0.0, waist))
    waist[np.isnan(spine[:, 0])] = np.nan
    waist[np.isnan(_leftwards(positions, _HIPS)[:, 0]), 2] = np.nan
    turns[:, 0] = waist

    head = _either(positions[:, _HEAD], positions[:, _EARS].sum(axis=1) / 2)
    seen = _turned(np.stack([_bone(head - neck), _leftwards(positions, _EARS)], axis=1), torso)
    turns[:, 1] = _upright(seen[:, 0], seen[:, 1])
    return torso


def _solve_limbs(positions: Array, torso: Array, turns: Array, steady: Steadier | None) -> None:
    frames = np.empty((len(positions), 4, 3, 3))
    frames[:, :2] = torso[:, None] @ human.CENTRES[_UPPER[:2]]
    frames[:, 2:] = np.eye(3)
    hinges, ends = positions[:, _HINGES], positions[:, _ENDS]
    bones = _bone(np.stack([hinges - positions[:, _ROOTS], ends - hinges], axis=2)) @ frames
    upper, lower = bones[:, :, 0], bones[:, :, 1]
    bend = 2 * np.arctan2(_length(upper - lower), _length(upper + lower))
    ball = swing_twist_angles(-upper, lower * _BENDS_FORWARD[:, None])
    offset = human.TURN_OFFSETS[_UPPER, 2]
    twist = _wrap(ball[..., 2] - offset)
    ball[..., 2] = (steady(twist, bend) if steady else twist) + offset
    turns[:, _UPPER] = ball
    turns[:, _LOWER, 1] = -_BENDS_FORWARD * bend

    arm = swing_twist(turns[:, _UPPER[:2] + _LOWER[:2]])
    forearms = frames[:, :2] @ arm[:, :2] @ arm[:, 2:]
    tips = positions[:, _TIPS].reshape(len(positions), 2, 2, 3).swapaxes(1, 2)
    hands = _bone(tips - ends[:, :2, None]) @ forearms
    turns[:, _HANDS] = swing_twist_angles(-hands[:, :, 0], hands[:, :, 1])


def _upright(bone: Array, left: Array) -> Array:
    turns = swing_twist_angles(bone, left)
    turns[..., 2] = _wrap(turns[..., 2] - _QUARTER)
    return turns


def _shoulder_line(positions: Array) -> Array:
    line = _leftwards(positions, _SHOULDERS)
    if np.isnan(line).any():
        halves = _bone(positions[:, _SHOULDERS] - positions[:, _NECK, None])
        line = _either(line, _either(halves[:, 0], -halves[:, 1]))
    return line


def _leftwards(positions: Array, pair: list[int]) -> Array:
    return _bone(positions[:, pair[0]] - positions[:, pair[1]])


def _bone(vectors: Array) -> Array:
    """Unit vectors; NaN where the two ends coincide."""
    length = _length(vectors)[..., None]
    return vectors / np.where(length > 1e-9, length, np.nan)


def _length(vectors: Array) -> Array:
    return np.sqrt((vectors * vectors).sum(axis=-1))


def _either(first: Array, second: Array) -> Array:
    return np.where(np.isnan(first[..., :1]), second, first)


def _turned(vectors: Array, frames: Array) -> Array:
    """(frames, n, 3) vectors, expressed in (frames, 3, 3) frames."""
    return vectors @ frames


def _wrap(angles: Array) -> Array:
    return (angles + np.pi) % (2 * np.pi) - np.pi
