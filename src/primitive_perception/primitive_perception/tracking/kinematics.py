"""Inverse kinematics of one frame after another, whose angles are continuous in time."""

import math

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.inverse_kinematics import (
    LOWER,
    UPPER,
    heading,
    point_at,
    solve_hands,
    solve_limbs,
    solve_trunk,
)
from primitive_core.rotations import swing_twist_frame, swing_twist_towards
from primitive_core.vectors import Frame, angle_between, direction, offset, scaled, seen_from
from primitive_perception.tracking.knees import repair_knees
from primitive_perception.tracking.twist import flexion, front_of_thigh, weigh_plane

_TWIST_SPEED, _STRAIGHT_TWIST_SPEED = 30.0, 12.0  # rad/s, above and below `_WELL_BENT`
_WELL_BENT = math.radians(24)
_RELAXING = math.radians(1)  # a second, at which the least bend is forgotten
_LAST, _EXPECTED, _LEAST_BEND = range(3)
_FORGETTING = 2.0  # seconds in which the twist of a straight limb falls back to neutral, by 1/e
_MOST_FOOT_TWIST = math.radians(75)  # beyond this the tracker has misplaced the toe
_FOOT_SMOOTHING = 0.06  # seconds
_OFFSETS = human.TURN_OFFSETS
_DRIVES = np.argwhere(human.TURNS).copy()  # each joint drives one entry of the turns, with a sign
_LEGS = np.array(
    [
        [human.TRACKED.index(f"{side}_{part}") for part in ("hip", "knee", "ankle", "toe")]
        for side in human.SIDES
    ]
)


class SteadyKinematics:
    """Carries the heading, the twists and the legs' lengths over the frames that do not show them.

    It is causal: frames give the same angles one at a time or all at once.
    """

    def __init__(self) -> None:
        self._last = np.array([-math.inf, 0.0])  # time and heading
        self._twists = np.full((len(UPPER), 3), np.nan)
        self._legs = np.full(len(human.SIDES), np.nan)
        self.update(np.empty(0), np.empty((0, len(human.TRACKED), 3)))  # compiles

    def update(self, times: Array, positions: Array) -> Array:
        """Solve the next frames.

        Args:
            times: (frames,) seconds.
            positions: (frames, TRACKED, 3) with z up. NaN where not seen.

        Returns:
            (frames, JOINTS) radians.
        """
        times, positions = np.array(times, float), np.array(positions, float, order="C")
        angles = np.empty((len(times), len(human.JOINTS)))
        _follow(times, positions, self._last, self._twists, self._legs, angles)
        return angles


@kernel
def _follow(
    times: Array, positions: Array, last: Array, twists: Array, legs: Array, angles: Array
) -> None:
    for index in range(len(times)):
        frame, elapsed = positions[index], abs(times[index] - last[0])
        turn = np.zeros(_OFFSETS.shape)
        last[0], last[1] = times[index], heading(frame, last[1])
        pelvis = swing_twist_frame((0.0, 0.0, last[1]))
        torso = solve_trunk(frame, pelvis, turn)
        repair_knees(frame, angle_between(torso[2], pelvis[2]), legs, elapsed)
        solve_limbs(frame, pelvis, torso, turn)
        for limb in range(len(twists)):
            upper, lower = UPPER[limb], LOWER[limb]
            plane, bend = turn[upper, 2] - _OFFSETS[upper, 2], abs(turn[lower, 1])
            foot = _twist_by_foot(frame, pelvis, limb - 2) if limb >= 2 else math.nan
            twist = _settle(twists[limb], plane, bend, foot, elapsed)
            turn[upper, 2] = twist + _OFFSETS[upper, 2]
            turn[lower, 1] = math.copysign(1.0, turn[lower, 1]) * flexion(plane, bend, twist)
        solve_hands(frame, torso, turn)
        for joint, limb, axis in _DRIVES:
            turned = turn[limb, axis] - _OFFSETS[limb, axis]
            angles[index, joint] = human.TURNS[joint, limb, axis] * turned


def _twist_by_foot(positions: Array, pelvis: Frame, side: int) -> float:
    hip, knee = point_at(positions, _LEGS[side, 0]), point_at(positions, _LEGS[side, 1])
    ankle, toe = point_at(positions, _LEGS[side, 2]), point_at(positions, _LEGS[side, 3])
    thigh = direction(hip, knee)
    front = front_of_thigh(thigh, offset(knee, ankle), offset(ankle, toe))
    twist = swing_twist_towards(seen_from(pelvis, scaled(thigh, -1.0)), seen_from(pelvis, front))[2]
    return twist if abs(twist) < _MOST_FOOT_TWIST else math.nan


def _settle(state: Array, plane: float, bend: float, foot: float, elapsed: float) -> float:
    """The twist of one limb. Its `state` is updated."""
    if math.isnan(plane):
        state[_LAST] = math.nan
        return math.nan
    if math.isnan(state[_LAST]):  # after a gap it starts afresh, and does not slew
        state[_LAST], state[_EXPECTED], state[_LEAST_BEND], elapsed = 0.0, 0.0, bend, math.inf
    state[_LEAST_BEND] = min(bend, state[_LEAST_BEND] + _RELAXING * elapsed)
    from_foot = not math.isnan(foot)
    if from_foot:
        state[_EXPECTED] = foot + (state[_EXPECTED] - foot) * math.exp(-elapsed / _FOOT_SMOOTHING)
    else:
        state[_EXPECTED] *= math.exp(-elapsed / _FORGETTING)
    weight = weigh_plane(plane, bend, state[_EXPECTED], from_foot, state[_LEAST_BEND])
    step = state[_EXPECTED] + weight * (plane - state[_EXPECTED]) - state[_LAST]
    most = elapsed * (_TWIST_SPEED if bend > _WELL_BENT else _STRAIGHT_TWIST_SPEED)
    state[_LAST] += max(-most, min(most, step))
    if weight == 1 and not from_foot:
        state[_EXPECTED] = state[_LAST]
    return state[_LAST]
