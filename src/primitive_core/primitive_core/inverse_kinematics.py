"""From landmarks to the human model's angles, in closed form (Fod §5.1).

Only directions between landmarks are used, so where a person stands, which way they face and how
big they are make no difference. An angle whose landmarks are missing is NaN.

The steps solve one frame in plain arithmetic, so that tracking can compile them. They write the
`turns` that `human.TURNS` describes.
"""

import math

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.rotations import swing_twist_frame, swing_twist_towards
from primitive_core.vectors import (
    UNKNOWN,
    Frame,
    Vector,
    angle_between,
    compose,
    direction,
    either,
    midpoint,
    scaled,
    seen_from,
)


def _both(table: tuple[str, ...], *names: str) -> tuple[int, ...]:
    return tuple(table.index(f"{side}_{name}") for name in names for side in human.SIDES)


_PELVIS, _NECK, _HEAD = range(3)
_SHOULDERS, _HIPS, _EARS, _FISTS, _THUMBS = (
    _both(human.LANDMARKS, name) for name in ("shoulder", "hip", "ear", "hand", "thumb")
)
_ROOTS = _SHOULDERS + _HIPS
_HINGES, _ENDS = _both(human.LANDMARKS, "elbow", "knee"), _both(human.LANDMARKS, "wrist", "ankle")
#: The limbs above and below the two elbows and the two knees.
UPPER, LOWER = _both(human.LIMBS, "upper_arm", "thigh"), _both(human.LIMBS, "forearm", "shin")
_HANDS = _both(human.LIMBS, "hand")
_AXES = np.ascontiguousarray(human.CENTRES.swapaxes(1, 2))
_OFFSETS = human.TURN_OFFSETS

# Each joint drives one entry of the turns, with a sign.
_ENTRY = np.abs(human.TURNS).reshape(len(human.JOINTS), -1).argmax(axis=1)
_SIGN = human.TURNS.sum(axis=(1, 2))


def joint_angles(positions: Array) -> Array:
    """Solve each frame on its own.

    Args:
        positions: (frames, LANDMARKS, 3) in any unit, with z up. NaN where not seen.

    Returns:
        (frames, JOINTS) radians.
    """
    turns = np.zeros((len(positions), len(human.LIMBS), 3))
    for frame, turn in zip(positions, turns, strict=True):
        pelvis = swing_twist_frame((0.0, 0.0, heading(frame, 0.0)))
        torso = solve_trunk(frame, pelvis, turn)
        solve_limbs(frame, pelvis, torso, turn)
        solve_hands(frame, torso, turn)
    return angles_of(turns)


def angles_of(turns: Array) -> Array:
    """(frames, LIMBS, 3) `turns` as (frames, JOINTS) radians."""
    return (turns - _OFFSETS).reshape(len(turns), _OFFSETS.size)[:, _ENTRY] * _SIGN


def heading(positions: Array, otherwise: float) -> float:
    """Radians about z that the hips face, or else the shoulders.

    Args:
        positions: (LANDMARKS, 3) one frame, with z up.
        otherwise: The heading to give where neither is seen.
    """
    left = either(_leftwards(positions, _HIPS), _shoulder_line(positions))
    return otherwise if math.isnan(left[0]) else math.atan2(-left[0], left[1])


def solve_trunk(positions: Array, pelvis: Frame, turns: Array) -> Frame:
    """Solve the torso and head.

    Args:
        positions: (LANDMARKS, 3) one frame, with z up.
        pelvis: The pelvis frame's axes, in the world.
        turns: (LIMBS, 3) swings and twists in radians, written in place.

    Returns:
        The torso's axes in the world, taken as upright if unknown.
    """
    neck = either(_between(positions, _SHOULDERS), point_at(positions, _NECK))
    spine = direction(either(_between(positions, _HIPS), point_at(positions, _PELVIS)), neck)
    roll, pitch, yaw = _upright(pelvis, either(spine, (0.0, 0.0, 1.0)), _shoulder_line(positions))
    torso = compose(pelvis, swing_twist_frame((roll, pitch, 0.0 if math.isnan(yaw) else yaw)))
    if math.isnan(_leftwards(positions, _HIPS)[0]):
        yaw = math.nan
    _store(turns, 0, UNKNOWN if math.isnan(spine[0]) else (roll, pitch, yaw))

    head = either(point_at(positions, _HEAD), _between(positions, _EARS))
    _store(turns, 1, _upright(torso, direction(neck, head), _leftwards(positions, _EARS)))
    return torso


def solve_limbs(positions: Array, pelvis: Frame, torso: Frame, turns: Array) -> None:
    """Fill in the arms and legs. A twist means little while the hinge below it is straight.

    Args:
        positions: (LANDMARKS, 3) one frame, with z up.
        pelvis, torso: The axes of these frames, in the world.
        turns: (LIMBS, 3) swings and twists in radians, written in place.
    """
    for limb in range(4):
        frame = _centre(torso, UPPER[limb]) if limb < 2 else pelvis
        forwards = 1.0 if limb < 2 else -1.0  # elbows bend forwards, knees backwards
        hinge = point_at(positions, _HINGES[limb])
        upper = seen_from(frame, direction(point_at(positions, _ROOTS[limb]), hinge))
        lower = seen_from(frame, direction(hinge, point_at(positions, _ENDS[limb])))
        x, y, twist = swing_twist_towards(scaled(upper, -1.0), scaled(lower, forwards))
        offset = _OFFSETS[UPPER[limb], 2]
        _store(turns, UPPER[limb], (x, y, _wrap(twist - offset) + offset))
        turns[LOWER[limb], 1] = -forwards * angle_between(upper, lower)


def solve_hands(positions: Array, torso: Frame, turns: Array) -> None:
    """Fill in the wrists, relative to the arms that `turns` already holds.

    Args:
        positions: (LANDMARKS, 3) one frame, with z up.
        torso: The torso's axes, in the world.
        turns: (LIMBS, 3) swings and twists in radians, written in place.
    """
    for side in range(2):
        upper_arm = compose(
            _centre(torso, UPPER[side]), swing_twist_frame(point_at(turns, UPPER[side]))
        )
        forearm = compose(upper_arm, swing_twist_frame(point_at(turns, LOWER[side])))
        wrist = point_at(positions, _ENDS[side])
        back = seen_from(forearm, direction(point_at(positions, _FISTS[side]), wrist))
        thumb = seen_from(forearm, direction(wrist, point_at(positions, _THUMBS[side])))
        _store(turns, _HANDS[side], swing_twist_towards(back, thumb))


def _upright(frame: Frame, bone: Vector, left: Vector) -> Vector:
    x, y, twist = swing_twist_towards(seen_from(frame, bone), seen_from(frame, left))
    return x, y, _wrap(twist - math.pi / 2)


def _centre(parent: Frame, limb: int) -> Frame:
    axes = _AXES[limb]
    return compose(parent, (point_at(axes, 0), point_at(axes, 1), point_at(axes, 2)))


def _shoulder_line(positions: Array) -> Vector:
    left, right = point_at(positions, _SHOULDERS[0]), point_at(positions, _SHOULDERS[1])
    neck = point_at(positions, _NECK)
    return either(direction(right, left), either(direction(neck, left), direction(right, neck)))


def _leftwards(positions: Array, pair: tuple[int, ...]) -> Vector:
    return direction(point_at(positions, pair[1]), point_at(positions, pair[0]))


def _between(positions: Array, pair: tuple[int, ...]) -> Vector:
    return midpoint(point_at(positions, pair[0]), point_at(positions, pair[1]))


def point_at(table: Array, index: int) -> Vector:
    """Row `index` of an (n, 3) `table`; unknown unless all of it is finite."""
    x, y, z = float(table[index, 0]), float(table[index, 1]), float(table[index, 2])
    return (x, y, z) if math.isfinite(x + y + z) else UNKNOWN


def _store(table: Array, index: int, vector: Vector) -> None:
    table[index, 0], table[index, 1], table[index, 2] = vector


def _wrap(angle: float) -> float:
    return (angle + math.pi) % (2 * math.pi) - math.pi
