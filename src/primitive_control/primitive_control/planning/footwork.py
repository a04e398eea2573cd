"""Which feet bear weight and how far the pelvis sinks, from a movement's joint angles alone.

With the pelvis held still, the foot that is lower is the one on the floor. So its rise is the
pelvis's drop, and the other foot's height above it is a lift. Lengths here are in leg lengths.
"""

from typing import NamedTuple

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.spatial.transform import Rotation

from primitive_control.model.legs import Placement, Postures, rotation_vectors
from primitive_control.model.stance import Stance
from primitive_control.model.trajectory import smooth_step
from primitive_core.arrays import Array
from primitive_core.errors import InputError

# Chosen on the odd-numbered people. A depth camera puts a planted foot up to 0.17 above the other.
_KICK = 0.25  # the least lift that is a kick
_OFF_THE_FLOOR = 0.08  # the lift at which a kick begins and ends
_BRIEFEST = 0.12  # seconds that a kick must stay above `_KICK`, so that a glitch is none
# In a lunge or a stoop both feet near the pelvis, and one may seem lifted. So a lift is a kick only
# if it is over `_HIGH`, or if the legs lead and it is `_ALONE` times the other foot's rise.
_ALONE, _HIGH = 3.0, 0.55
# How far the feet must part to make a step: where the arms lead, and where the legs do. A squat's
# feet seem to part by up to 0.55, and those of a lunge or a walk by 0.85 or more.
_STEP, _STRIDE = 0.35, 0.7
_SINKING, _SEATED = 0.07, 0.14  # the least drop of a squat or a high seat, and of any other seat
_BEHIND = (0.03, 0.12)  # how far the weight must be behind the ankles: on any seat, and a high one
_NOISE = 0.03  # a drop up to this size that never goes away is taken for the tracker's bias
_SMOOTHING = (0.07, 0.04)  # seconds at the taught pace: of the drop, and of a lifted foot
_RAMP = 0.6  # seconds over which a foot is eased off the floor
_EARLY = 0.6  # the share of that time which comes before `airborne`
_CLEARANCE = 0.04  # the least lift while a foot is away from its spot


class Footwork(NamedTuple):
    """What a movement asks of the legs, at evenly spaced phases.

    Attributes:
        drops: (points,) metres by which the pelvis sinks.
        lifted: The side of the foot that leaves the floor, 0 for the left. None if neither does.
        airborne: The phases at which it first leaves, and last comes back.
        moves: (points, 3) metres from its spot to where it is, and (points, 3) `turns` of it.
        stepped: Whether the person took a step, which is left out.
    """

    drops: Array
    lifted: int | None
    airborne: tuple[float, float]
    moves: Array
    turns: Array
    stepped: bool

    @property
    def lead(self) -> float:
        """Seconds before `airborne` at which the foot starts to rise."""
        return _EARLY * _RAMP

    def window(self, phases: Array, duration: float) -> Array:
        """(n,) from 0 for a planted foot to 1, at (n,) `phases` of a `duration` in seconds."""
        if self.lifted is None:
            return np.zeros(len(phases))
        inside = np.minimum(phases - self.airborne[0], self.airborne[1] - phases) * duration
        return smooth_step(inside / _RAMP + _EARLY)

    def placement(self, stance: Stance, phases: Array, duration: float, size: float) -> Placement:
        """The soles and the pelvis, with the weight still in the middle.

        Args:
            stance: The robot's.
            phases: (n,) evenly spaced. Before 0 and after 1, the movement stands still.
            duration: Seconds from phase 0 to 1.
            size: The share of the drop and of the lift to keep.
        """
        known = np.linspace(0, 1, len(self.drops))
        values = np.column_stack([self.drops, self.moves, self.turns])
        values = size * np.column_stack([np.interp(phases, known, v) for v in values.T])
        if self.lifted is not None:  # it may begin or end in mid-air, and at speed
            width = _SMOOTHING[1] / duration / (phases[1] - phases[0])
            values = gaussian_filter1d(values, width, axis=0, mode="nearest")
        placed = stance.planted(len(phases))
        window, length = self.window(phases, duration), stance.legs.length
        placed.heights[:] -= values[:, 0] * (1 if self.lifted is None else window)
        if self.lifted is not None:
            least = _CLEARANCE * length
            height = window * np.hypot(values[:, 3], least)
            aloft = smooth_step(height / (_KICK * length))
            moves = np.column_stack([values[:, 1:3] * window[:, None] ** 2, height])
            placed.soles[:, self.lifted] += moves
            turns = Rotation.from_rotvec(values[:, 4:] * aloft[:, None])
            placed.turns[:, self.lifted] = turns.as_matrix()
            placed.swinging[:, self.lifted] = smooth_step(height / least)
        return placed


def read_footwork(stance: Stance, path: Array, duration: float, leading: bool) -> Footwork:
    """Work out the footwork, or raise InputError with the reason why it cannot be done standing.

    Args:
        stance: The robot's.
        path: (points, joints) radians, as retargeted for a fixed base.
        duration: Seconds that the teachers took.
        leading: Whether the legs are what the movement is about.
    """
    legs, count = stance.legs, len(path)
    soles, turns = legs.soles(path)
    ankles = soles - (turns @ legs.below[..., None])[..., 0]
    moves = (ankles - (legs.straight - legs.below)) / legs.length
    drops = moves[..., 2].min(axis=1)
    lifts = moves[..., 2] - drops[:, None]
    drops = np.maximum(drops - min(drops.min(), _NOISE), 0)
    least = np.clip(_ALONE * np.ptp(moves[:, ::-1, 2], axis=0), _KICK if leading else _HIGH, _HIGH)
    lasting = (lifts > _KICK).mean(axis=0) * duration > _BRIEFEST
    kicking = np.flatnonzero(lasting & (lifts.max(axis=0) > least))
    parted = np.ptp(moves[:, 0, :2] - moves[:, 1, :2], axis=0).max()
    stepped = not len(kicking) and parted > (_STRIDE if leading else _STEP)

    ends = Postures(path[[0, -1]], np.zeros((2, 3)), np.tile(np.eye(3), (2, 1, 1)))
    behind = (ankles[[0, -1], :, 0].mean(axis=1) - legs.centres(ends)[:, 0]) / legs.length
    least_drop = np.where(behind > _BEHIND[1], _SINKING, _SEATED)
    if ((drops[[0, -1]] > least_drop) & (behind > _BEHIND[0])).any():
        raise InputError("it begins or ends on a seat, and there is none")
    if lasting.all() and (leading or len(kicking)):
        raise InputError("it lifts both feet, and the robot takes no steps")
    if leading and not len(kicking) and (stepped or drops.max() < _SINKING):
        raise InputError("it is made of steps, and the robot takes none")

    def smoothed(values: Array, seconds: float) -> Array:
        return gaussian_filter1d(values, seconds / duration * count, axis=0, mode="nearest")

    if not len(kicking):  # the mean of the two legs' drops, but at most 1.5 times the smaller
        drops += np.minimum(lifts.max(axis=1), drops) / 2
    drops = smoothed(drops, _SMOOTHING[0]) * legs.length
    if not len(kicking):
        still = np.zeros((count, 3))
        return Footwork(drops, None, (0, 0), still, still, bool(stepped or lasting.any()))
    side = int(kicking[0])
    first, last = np.flatnonzero(lifts[:, side] > _OFF_THE_FLOOR)[[0, -1]] / (count - 1)
    outwards = 1 - 2 * side  # it never crosses in front of the leg that stands
    sideways = outwards * np.maximum(outwards * moves[:, side, 1], 0)
    swing = np.column_stack([moves[:, side, 0], sideways, lifts[:, side]]) * legs.length
    turned = smoothed(rotation_vectors(turns[:, side]), _SMOOTHING[0])
    return Footwork(drops, side, (first, last), smoothed(swing, _SMOOTHING[1] / 2), turned, False)
