"""Inverse kinematics of one frame after another, whose angles are continuous in time."""

import math

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.inverse_kinematics import (
    LOWER,
    UPPER,
    angles_of,
    heading,
    solve_hands,
    solve_limbs,
    solve_trunk,
)
from primitive_core.rotations import swing_twist_frame

# A twist shows only in the plane of the elbow or knee below it. It is held while that hinge is
# straighter than the first angle, and believed outright once it is bent past the second.
_STRAIGHT, _BENT = math.radians(4), math.radians(24)
_IMPOSSIBLE_TWIST = math.radians(160)  # a hinge that seems to bend backwards
_TWIST_SPEED = 30.0  # rad/s
_REFERENCE_PERIOD = 1 / 30
_OFFSETS = human.TURN_OFFSETS


class SteadyKinematics:
    """Holds the heading and the twists where a frame does not show them.

    It is causal: frames give the same angles one at a time or all at once.
    """

    def __init__(self) -> None:
        self._last = np.array([-math.inf, 0.0])  # time and heading
        self._twists = np.zeros(len(UPPER))
        self.update(np.empty(0), np.empty((0, len(human.LANDMARKS), 3)))  # compiles

    def update(self, times: Array, positions: Array) -> Array:
        """The next (frames,) times and (frames, LANDMARKS, 3) positions → (frames, JOINTS)."""
        times, positions = (np.array(a, dtype=float, order="C") for a in (times, positions))
        if positions.shape != (len(times), len(human.LANDMARKS), 3):
            raise ValueError(f"positions have shape {positions.shape}, not (frames, LANDMARKS, 3)")
        turns = np.zeros((len(times), len(human.LIMBS), 3))
        _follow(times, positions, self._last, self._twists, turns)
        return angles_of(turns)


@kernel
def _follow(times: Array, positions: Array, last: Array, twists: Array, turns: Array) -> None:
    for index in range(len(times)):
        frame, turn, elapsed = positions[index], turns[index], abs(times[index] - last[0])
        last[0], last[1] = times[index], heading(frame, last[1])
        pelvis = swing_twist_frame((0.0, 0.0, last[1]))
        torso = solve_trunk(frame, pelvis, turn)
        solve_limbs(frame, pelvis, torso, turn)
        for limb in range(len(twists)):
            offset = _OFFSETS[UPPER[limb], 2]
            measured, bend = turn[UPPER[limb], 2] - offset, abs(turn[LOWER[limb], 1])
            if math.isnan(measured):
                twists[limb] = math.nan
            elif math.isnan(twists[limb]):  # after a gap it starts afresh, and does not slew
                twists[limb] = _steady(0.0, measured, bend, math.inf)
            else:
                twists[limb] = _steady(twists[limb], measured, bend, elapsed)
            turn[UPPER[limb], 2] = twists[limb] + offset
        solve_hands(frame, torso, turn)


def _steady(held: float, measured: float, bend: float, elapsed: float) -> float:
    trust = min(1.0, max(0.0, (bend - _STRAIGHT) / (_BENT - _STRAIGHT)))
    kept = 1.0 if abs(measured) > _IMPOSSIBLE_TWIST else 1 - trust * trust
    step = (1 - kept ** (elapsed / _REFERENCE_PERIOD)) * (measured - held)
    return held + max(-_TWIST_SPEED * elapsed, min(_TWIST_SPEED * elapsed, step))
