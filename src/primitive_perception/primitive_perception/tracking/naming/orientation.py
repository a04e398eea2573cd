"""Which way is up, and whether the axes are left-handed, as the body itself shows."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array, normalized, percentiles
from primitive_perception.tracking.naming.body_map import ARM, LEG, typical_length
from primitive_perception.tracking.read_options import AXES

_DIRECTIONS = np.vstack([np.eye(3), -np.eye(3)])
_CUSTOM = ("z", "y", "-y", "-z", "x", "-x")  # from the most usual up axis to the least
_UPRIGHT = np.cos(np.radians(35))
_LEAST_SHARE = 0.02  # of the frames, in which a person must stand along an axis
_MIRROR_EVIDENCE = 0.15


class Up(NamedTuple):
    """An axis, the reason for it, and a warning if it is in doubt."""

    axis: str
    reason: str
    warning: str = ""


def upright(axis: str, mirrored: bool = False) -> Array:
    """The 3×3 matrix that turns `axis` onto z, and `mirrored` axes into right-handed ones."""
    matrix = np.roll(np.eye(3), 2 - AXES.index(axis) % 3, axis=0)
    if axis.startswith("-"):
        matrix[1:] *= -1
    if mirrored:
        matrix[1] *= -1
    return matrix


def infer_up(positions: Array, usual: str | None) -> Up:
    """Which axis points up.

    Args:
        positions: (frames, LANDMARKS, 3) in the source's own axes and unit.
        usual: The axis that is up by the file's word or its format's custom, if any.
    """
    spine, hips = _spine(positions), _middle(positions, "hip", "pelvis")
    if np.isnan(spine).all():
        return _up_from_arm(positions, usual)
    legs = hips - _first_known(_middle(positions, "ankle"), _middle(positions, "knee"))
    back, stance = (normalized(vectors) @ _DIRECTIONS.T for vectors in (spine, legs))
    standing = _axes_where((back > _UPRIGHT) & ~(stance < 0.5), back)
    if len(standing) == 1:
        [axis] = standing
        under = [
            floor for floor in ([usual] if usual else "zy") if _lies_on(positions, floor, axis)
        ]
        if not under:
            return Up(axis, "the person stands along it")
        best = usual or axis
        doubt = f"the person either stands along {axis} or lies on the floor {under[0]} = 0"
        return Up(best, "a guess", f"{doubt}, so {_unsure(best)}")

    if standing and np.isnan(legs).all():  # nothing shows a floor
        best = usual if usual in standing else AXES[(back > _UPRIGHT).sum(axis=0).argmax()]
        return Up(best, "a guess", f"the person bends and has no legs tracked, so {_unsure(best)}")

    # The person lies, sits or bends for some of the time. The floor is what stays level.
    choices = standing or _axes_where((back > _UPRIGHT) | (stance > _UPRIGHT), back)
    floors = [axis for axis in ([usual] if usual else "zy") if _is_floor(positions, axis)]
    if not standing and floors:
        choices = floors
    elif not choices:
        choices = [usual or AXES[np.nansum(back, axis=0).argmax()]]
    steps = {axis: _floor_spread(positions, axis) for axis in choices}
    level = [axis for axis in choices if steps[axis] < min(steps.values()) + 0.15]
    if len(standing) > 1 and len(level) == 1:
        return Up(level[0], "the person stands along it for a time, on a level floor")
    best = min(level, key=lambda axis: (axis != usual, axis not in floors, _CUSTOM.index(axis)))
    return Up(best, "a guess", f"the person lies, bends or is tilted, so {_unsure(best)}")


def standing_axis(landmarks: Array) -> str:
    """The axis along which the back runs in (LANDMARKS, 3) `landmarks`, or "" if there is none."""
    along = normalized(_spine(landmarks[None]))[0] @ _DIRECTIONS.T
    return AXES[along.argmax()] if along.max() > _UPRIGHT else ""


def is_mirrored(positions: Array, fronts: Sequence[Array]) -> bool:
    """Whether the body faces away from where its left, right and up say that it should.

    Knees bend backwards, elbows forwards, and hands are mostly in front.

    Args:
        positions: (frames, LANDMARKS, 3) in the source's own axes and unit.
        fronts: (frames, 3) vectors that point forwards, such as from an ankle to its toe.
    """
    spine, shoulders = _spine(positions), _middle(positions, "shoulder")
    chest, pelvis = (
        normalized(_pair(positions, part)[0] - _pair(positions, part)[1])
        for part in ("shoulder", "hip")
    )
    ahead = normalized(np.cross(chest, spine))
    signs = [(normalized(front) * ahead).sum(axis=-1) for front in fronts]
    elbows, knees = _bends(positions, ARM, chest), _bends(positions, LEG, pelvis)
    signs += [*-0.5 * elbows, *3 * knees**7]  # a depth camera can overstretch a knee by 35°
    hands = (normalized(_pair(positions, "wrist") - shoulders) * ahead).sum(axis=-1)
    signs += [*0.5 * hands]
    known = (sign[np.isfinite(sign)] for sign in signs)
    evidence = sum(float(sign.sum()) / len(sign) for sign in known if len(sign))
    if np.isfinite(hands).any():  # one short reach says more than its share of the time
        evidence += 0.3 * float(sum(percentiles(hands[np.isfinite(hands)], [2, 98])))
    return evidence < -_MIRROR_EVIDENCE


def is_in_picture(positions: Array) -> bool:
    """Whether x and y are fractions of a picture, and depth is measured from the hips.

    Args:
        positions: (frames, LANDMARKS, 3) in the source's own axes and unit.
    """
    x, y, z = _pair(positions, "hip").mean(axis=0).T
    return bool(np.mean((x > 0.05) & (x < 1) & (y > 0.05) & (y < 3) & (np.abs(z) < 0.01)) > 0.9)


def has_heading(positions: Array) -> bool:
    """Whether (frames, LANDMARKS, 3) `positions` show a heading: two hips, or a shoulder line."""
    neck, shoulders = positions[:, human.LANDMARKS.index("neck")], _pair(positions, "shoulder")
    lines = [np.subtract(*_pair(positions, "hip")), np.subtract(*shoulders), *(shoulders - neck)]
    return bool(np.isfinite(lines).any())


def reaching_ahead(positions: Array) -> Array:
    """For an arm with no heading of its own: the 3×3 turn about z after which it reaches along x.

    Args:
        positions: (frames, LANDMARKS, 3) with z up.
    """
    reach = np.nansum(_pair(positions, "wrist") - _pair(positions, "shoulder"), axis=(0, 1))
    heading = np.arctan2(reach[1], reach[0])
    cos, sin = np.cos(heading), np.sin(heading)
    return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def _bends(positions: Array, limb: Sequence[str], left: Array) -> Array:
    """(2, frames) the sine of each side's bend, about the axis that points `left`."""
    root, hinge, end = (_pair(positions, joint) for joint in limb)
    return (np.cross(normalized(hinge - root), normalized(end - hinge)) * left).sum(axis=-1)


def _up_from_arm(positions: Array, usual: str | None) -> Up:
    hang = normalized(_pair(positions, "shoulder") - _pair(positions, "elbow")).reshape(-1, 3)
    along = np.nansum(hang, axis=0) @ _DIRECTIONS.T / max(np.isfinite(hang[:, 0]).sum(), 1)
    axis = usual if usual and along[AXES.index(usual)] > 0.3 else AXES[along.argmax()]
    doubt = f"there is no torso to show which way is up, so {_unsure(axis)}"
    return Up(axis, "the elbow hangs below the shoulder", "" if axis == usual else doubt)


def _unsure(axis: str) -> str:
    return f"it is a guess that {axis} is up; --up settles it"


def _axes_where(votes: Array, known: Array) -> list[str]:
    shares = votes.sum(axis=0) / max(np.isfinite(known[:, 0]).sum(), 1)
    return [axis for axis, share in zip(AXES, shares, strict=True) if share > _LEAST_SHARE]


def _lowest(positions: Array, axis: str) -> Array:
    """The height of the lowest landmark in each frame, in lengths of the whole body."""
    heights = positions @ _DIRECTIONS[AXES.index(axis)]
    extent = np.fmax.reduce(positions, axis=1) - np.fmin.reduce(positions, axis=1)
    lowest = np.fmin.reduce(heights, axis=1)
    return lowest[np.isfinite(lowest)] / (typical_length(extent) or 1.0)


def _floor_spread(positions: Array, axis: str) -> float:
    return float(np.ptp(np.percentile(_lowest(positions, axis), [3, 97])))


def _is_floor(positions: Array, axis: str) -> bool:
    """Whether the body rests on the plane where this coordinate is zero."""
    low, high = percentiles(_lowest(positions, axis), [10, 90])
    return bool(low > -0.03 and high < 0.16)


def _lies_on(positions: Array, floor: str, along: str) -> bool:
    across = floor[-1] != along[-1]
    return across and _is_floor(positions, floor) and not _is_floor(positions, along)


def _spine(positions: Array) -> Array:
    """From the hips to the shoulders, or else from there to the head."""
    shoulders, hips = _middle(positions, "shoulder"), _middle(positions, "hip", "pelvis")
    return _first_known(shoulders - hips, _middle(positions, "ear", "head") - shoulders)


def _pair(positions: Array, part: str) -> Array:
    """(2, frames, 3): the left and the right."""
    return np.array([positions[:, human.LANDMARKS.index(f"{s}_{part}")] for s in human.SIDES])


def _middle(positions: Array, part: str, central: str = "") -> Array:
    left, right = _pair(positions, part)
    middle = (left + right) / 2
    if central:
        middle = _first_known(middle, positions[:, human.LANDMARKS.index(central)])
    return _first_known(middle, _first_known(left, right))


def _first_known(first: Array, second: Array) -> Array:
    return np.where(np.isnan(first), second, first)
