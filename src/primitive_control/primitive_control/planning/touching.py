"""Hands that touch in the teachers touch on the robot, in every mixture and every cycle.

A mixture of joint angles does not keep a contact: each teacher's hands meet at another place and
moment, and a tracker loses hands that are close together. So the moments of contact are found from
the exemplars, and the robot's path is bent to close the hands at each.
"""

import numpy as np

from primitive_control.model.collisions import SLACK
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import smooth_step
from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.motion import arrange
from primitive_core.primitive import Primitive
from primitive_core.rhythm import Rhythm, at_phases

# Metres between the middles of the standard body's fists, which touch at 0.10.
_TOUCHING = 0.145  # the most at which a teacher's are taken to touch, given a tracker's error
_CLOSABLE = 0.3  # the most from which a mixture's are closed
_APPROACH = 0.1  # by which they must come together before a single touch, and part after it
_OPENING = 0.03  # by which they must part between two beats
_QUORUM = 0.25  # of the teachers whose hands must touch at a beat. Trackers lose many claps.
_FADE = 0.3  # seconds either side of a single touch over which the bend fades
_ARMS = ("left_arm", "right_arm")
_HANDS = [human.LANDMARKS.index(f"{side}_hand") for side in human.SIDES]


class Touches:
    """The moments at which a primitive's hands touch each other. Hands that only pass do not.

    Args:
        robot: The robot that performs it.
        primitive: The primitive.

    Attributes:
        phases: (touches,) in order.
    """

    def __init__(self, robot: Robot, primitive: Primitive) -> None:
        self._robot, self._fade = robot, _FADE / primitive.typical_duration
        self.phases: Array = np.empty(0)
        self._on_beats = False
        if not {*_ARMS} <= {*primitive.parts} & {*robot.retargeter.parts}:
            return
        typical = _between_hands(primitive, primitive.mixture())
        if np.linalg.norm(typical, axis=1).min() > _CLOSABLE:
            return
        gaps = np.linalg.norm([_between_hands(primitive, w) for w in primitive.weights], axis=2)
        if (rhythm := primitive.rhythm) and _claps(typical, gaps, rhythm):
            self.phases, self._on_beats = rhythm.beats, True
        else:
            self.phases = _single_touches(typical, gaps)

    def needed(self, free: np.ndarray) -> bool:
        """Whether there are any to make, if the movement has the joints of the mask `free`."""
        parts = self._robot.retargeter.parts
        return bool(len(self.phases)) and all((parts[arm] & free).any() for arm in _ARMS)

    def close(
        self, path: Array, movable: np.ndarray, rhythm: Rhythm | None, warp: Array | None = None
    ) -> Array:
        """A path, bent so that the hands are in contact at each touch.

        Args:
            path: (points, joints) radians at evenly spaced phases.
            movable: (joints,) mask of those that may be used.
            rhythm: The path's own, which may have more or fewer cycles than were taught.
            warp: (points,) the primitive's phase at each of the path's, if they differ.
        """
        hands, even = self._robot.retargeter.hands, np.linspace(0, 1, len(path))
        assert hands is not None
        if self._on_beats and rhythm:  # exactly there, since that is where cycles are spliced
            phases, fade = rhythm.beats, rhythm.period
        else:
            phases = self.phases if warp is None else np.interp(self.phases, warp, even)
            fade = self._fade
        points = np.unique(np.round(phases * (len(path) - 1)).astype(int))
        apart = at_phases(path, even[points] - fade / 2)
        closed = hands.close(path[points], apart, movable)
        closed = np.array(
            [self._contact(*ends, movable) for ends in zip(apart, closed, strict=True)]
        )

        # Each touch's share is 1 there, and 0 at its neighbours.
        spans = np.minimum(np.diff([-np.inf, *even[points], np.inf]), fade)
        elapsed = even[:, None] - even[points]
        shares = smooth_step(1 - np.maximum(-elapsed / spans[:-1], elapsed / spans[1:]))
        return path + shares @ (closed - path[points])

    def _contact(self, apart: Array, closed: Array, movable: np.ndarray) -> Array:
        """(joints,) where the arms first touch, on the way from one pose to the other.

        Pushing overlapping hands apart would overshoot, since crossed fingers disagree on the way.
        """
        collisions, apart = self._robot.collisions, np.where(movable, apart, closed)
        if not collisions.arms_touch(apart):
            while collisions.travel(closed - apart) > SLACK / 2:
                middle = (apart + closed) / 2
                apart, closed = (
                    (apart, middle) if collisions.arms_touch(middle) else (middle, closed)
                )
        return closed


def _between_hands(primitive: Primitive, weights: Array) -> Array:
    """(samples, 3) metres from the right hand to the left, for (kernels, joints) `weights`."""
    angles = rbf.even_basis(4 * len(weights) - 3, len(weights)) @ weights
    hands = human.landmark_positions(arrange(angles, primitive.joints, human.JOINTS))[:, _HANDS]
    return hands[:, 0] - hands[:, 1]


def _claps(typical: Array, gaps: Array, rhythm: Rhythm) -> bool:
    """Whether the hands come together at the beats, and some of the teachers' touch there.

    Args:
        typical: (samples, 3) from hand to hand in the typical mixture.
        gaps: (exemplars, samples) metres between the hands.
        rhythm: The primitive's.
    """
    closed, opened = (
        np.linalg.norm(at_phases(typical, phases), axis=1).mean()
        for phases in (rhythm.beats, rhythm.beats[: max(rhythm.cycles - 1, 1)] + rhythm.period / 2)
    )
    from_beat = abs(np.linspace(0, 1, len(typical))[:, None] - rhythm.beats).min(axis=1)
    nearest = gaps[:, from_beat <= rhythm.period / 4].min(axis=1, initial=_CLOSABLE)
    return bool(
        closed <= min(opened - _OPENING, _CLOSABLE) and np.quantile(nearest, _QUORUM) <= _TOUCHING
    )


def _single_touches(typical: Array, gaps: Array) -> Array:
    """The phases at which the hands are nearest, in each approach in which most teachers' touch."""
    apart = np.linalg.norm(typical, axis=1)
    near = np.flatnonzero(apart < apart.min() + _APPROACH)
    touches = [
        run[apart[run].argmin()]
        for run in np.split(near, np.flatnonzero(np.diff(near) > 1) + 1)
        if 0 < run[0] <= run[-1] < len(apart) - 1
        and typical[run[0]] @ typical[run[-1]] > 0  # they part on the sides that they came from
        and np.median(gaps[:, run].min(axis=1)) <= _TOUCHING
    ]
    return np.array(touches) / (len(apart) - 1)
