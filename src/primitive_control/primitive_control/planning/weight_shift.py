"""Balancing a whole movement at once, with the pelvis, the legs and the counterweights.

It is a least-squares problem over all the sampled poses, solved by Gauss-Newton steps. The soles
and the pelvis keep to their places, the counterweights to their path, and the centre of pressure to
the middle of the feet. Nearing a limit of the floor or of a joint, or a collision, costs steeply.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from primitive_control.model.legs import Linkage, Placement, Postures, rotation_vectors
from primitive_control.model.limits import top_speeds
from primitive_control.model.robot import Robot
from primitive_control.model.stance import CAPTURE_SHARE, GRIP, LOADS, Stance
from primitive_control.planning.floor_loads import floor_loads
from primitive_control.planning.path_equations import Cost, PathEquations
from primitive_core.arrays import Array

_PRESSURE_SHARE = 0.75  # of each sole. The balance filter allows a little more.
_ROUNDS = 14  # the most Gauss-Newton steps
_MAX_STEP, _SETTLED = 0.4, 0.02  # radians: the largest step, and one small enough to be the last
_MEMORY = 0.5  # of a load's curvature that the next step keeps, so that it does not bounce back
_NEAR = 0.7  # the share of a limit from which it costs steeply
_ROOM = 0.015  # metres between two parts, within which their nearness costs
_OVERLAP = 0.006  # metres by which they may overlap at most
_MARGIN = 0.05  # radians that a counterweight keeps from its limits
_PLACED = 0.003  # metres by which a planted sole may miss its place
_STRAY, _SHALLOW = 0.15, 0.03  # leg lengths that a lifted foot, and a squat's depth, may give up


@dataclass(frozen=True)
class _Weights:
    """Beside 1 for a radian of the pelvis's tilt. Chosen on the kicks of the odd-numbered people.

    Attributes:
        central: For a whole share of each load's limit, in the order of `Loads`.
        steep: For each share of any limit beyond `_NEAR`.
        counterweight, limit: For a radian off its path, and within `_MARGIN`.
        sway: For a m/s² of the pelvis.
        turning, legs: For a rad/s² of the pelvis or a counterweight, and of a leg's joint.
        at_rest: For a m/s of the pelvis at the ends. A rad/s has a third of it.
        pinned: For a metre of the pelvis from its place of rest, where it is pinned.
        fixed: For what must not move.
    """

    central: tuple[float, ...] = (0.3, 0.3, 0.3, 0.3, 0, 0, 0.1, 0)
    steep: float = 2.0
    counterweight: float = 0.3
    limit: float = 10.0
    sway: float = 0.1
    turning: float = 0.01
    legs: float = 0.002
    at_rest: float = 30.0
    pinned: float = 60.0
    fixed: float = 1e3


_WEIGHTS = _Weights()


class _Contacts(NamedTuple):
    """Parts that are near each other: their `poses`, `room` and (n, coordinates) `jacobian`."""

    poses: np.ndarray
    room: Array
    jacobian: Array


class WeightShift:
    """Balances one sampled movement.

    Args:
        robot: The robot.
        stance: Its stance.
        planted: For each sample, whether the left and the right foot may bear weight.
        step: Seconds between samples.
        counterweights: (joints,) mask of those above the legs that may leave their path.
    """

    def __init__(
        self,
        robot: Robot,
        stance: Stance,
        planted: list[tuple[bool, bool]],
        step: float,
        counterweights: np.ndarray,
    ) -> None:
        self._robot, self._stance, self._step = robot, stance, step
        self._free = stance.legs.mask | counterweights
        self._counter = np.concatenate([np.zeros(6, dtype=bool), counterweights[self._free]])
        limits = {feet: self._limits(feet) for feet in {*planted}}
        self._middles, self._halves = np.stack([limits[feet] for feet in planted[1:-1]], axis=1)

    def solve(
        self, start: Postures, wanted: Placement, pinned: int | None, squats: bool
    ) -> tuple[Postures, float]:
        """The balanced postures, and their strain: the largest share of any limit that they take.

        Args:
            start: Poses that are each balanced at rest. The first and the last are kept.
            wanted: The soles and the pelvis.
            pinned: A sample at which the pelvis should be above its place of rest, or None.
            squats: Whether the pelvis's drop is what the movement is about, and must be kept.
        """
        legs, postures, size = self._stance.legs, start, np.inf
        curvature = np.full(self._halves.shape, 0 if wanted.planted.all() else _WEIGHTS.steep**2)
        for index in range(_ROUNDS + 1):
            linkage = legs.linkage(postures, self._free)
            shares, contacts = self._shares(linkage), self._contacts(postures.joints)
            if size < _SETTLED or index == _ROUNDS:
                break
            equations = PathEquations(*legs.equations(linkage, wanted))
            self._add_path(equations, postures, start.joints, wanted.heights, pinned)
            cost = _cost(shares[..., 0], np.array(_WEIGHTS.central))
            curvature = np.maximum(cost.curvature, _MEMORY * curvature)
            equations.add_triple(shares[..., 1:], Cost(curvature, cost.gradient))
            scale = 2 * _ROOM
            cost = _cost(_NEAR + (_ROOM - contacts.room) / scale)
            equations.add_single(contacts.poses, -contacts.jacobian / scale, cost)
            step = equations.solve()
            size = abs(step).max()
            postures = linkage.moved(step * _MAX_STEP / max(size, _MAX_STEP))

        postures = legs.limited(postures)
        misses, raised = legs.misses(postures, wanted), (postures.origins - start.origins)[:, 2]
        strains = (
            abs(shares[..., 0]),
            -contacts.room / _OVERLAP,
            misses[wanted.planted] / _PLACED,
            (misses - legs.misses(start, wanted)) / (_STRAY * legs.length),
            squats * raised / (_SHALLOW * legs.length),
        )
        return postures, float(max(strain.max(initial=0) for strain in strains))

    def _limits(self, planted: tuple[bool, bool]) -> Array:
        """(2, loads) the middle and the half width of what each may be."""
        stance = self._stance
        areas = [stance.support(planted, share) for share in (_PRESSURE_SHARE, CAPTURE_SHARE)]
        grips = np.outer((-GRIP, GRIP), (1, 1, stance.lever(planted)))
        low, high = np.column_stack([*areas, grips, LOADS])
        return np.array([high + low, high - low]) / 2

    def _shares(self, linkage: Linkage) -> Array:
        """The `Loads` side by side, scaled so that their limits are −1 and 1."""
        loads = np.hstack(floor_loads(self._stance, linkage, self._step, self._middles[:, :2]))
        loads[..., 0] -= self._middles
        return loads / self._halves[..., None]

    def _contacts(self, poses: Array) -> _Contacts:
        """Those of a leg with the other or with the trunk. An arm is bent out of the way later."""
        collisions, stance = self._robot.collisions, self._stance
        near = collisions.contacts(poses, _ROOM)
        kept = near.gradients[:, stance.legs.mask].any(axis=1)
        kept &= ~near.gradients[:, ~stance.heavy].any(axis=1)
        jacobian = np.pad(near.gradients[kept][:, self._free], ((0, 0), (6, 0)))
        return _Contacts(near.poses[kept], near.room[kept], jacobian)

    def _add_path(
        self,
        equations: PathEquations,
        postures: Postures,
        path: Array,
        heights: Array,
        pinned: int | None,
    ) -> None:
        """The costs on each coordinate: of leaving its path, and of its speed and acceleration."""
        robot, free, counter, weights = self._robot, self._free, self._counter, _WEIGHTS
        joints, origins, rotations = postures
        values = np.hstack([origins, rotation_vectors(rotations), joints[:, free]])
        departures = values - np.pad(path[:, free], ((0, 0), (6, 0))) * counter
        departures[:, :2] -= self._stance.origin[:2]
        departures[:, 2] -= heights

        holds = np.tile(weights.counterweight * counter, (len(path), 1))
        holds[[1, -2]] = weights.fixed * counter
        if pinned is not None:
            holds[pinned, :2] = weights.pinned
        low, high = np.minimum(robot.lower + _MARGIN, path), np.maximum(robot.upper - _MARGIN, path)
        beyond = np.pad((joints - np.clip(joints, low, high))[:, free], ((0, 0), (6, 0))) * counter
        curvature = holds**2 + weights.limit**2 * (beyond != 0)
        curvature[[0, -1]] = (100 * weights.fixed) ** 2
        gradient = holds**2 * departures + weights.limit**2 * beyond
        equations.add_coordinates(np.ones(1), Cost(curvature, gradient))

        resting = np.zeros((len(path) - 2, len(counter)))
        resting[[0, -1], :6] = weights.at_rest / np.repeat([1, 3], 3)
        smooth = np.where(counter, weights.turning, weights.legs)
        smooth[:6] = np.repeat([weights.sway, weights.turning], 3)
        for stencil, limits, weight in (
            (np.array([-0.5, 0, 0.5]) / self._step, top_speeds(robot), resting),
            (np.array([1, -2, 1]) / self._step**2, robot.acceleration, smooth),
        ):
            scale = np.pad(1 / limits[free], (6, 0))
            rate, change = (
                np.stack([each[:-2], each[1:-1], each[2:]], axis=2) @ stencil
                for each in (values, departures)
            )
            steep = _cost(rate * scale)
            curvature = steep.curvature * scale**2 + weight**2
            gradient = steep.gradient * scale + weight**2 * change
            equations.add_coordinates(stencil, Cost(curvature, gradient))


def _cost(shares: Array, central: Array | float = 0.0) -> Cost:
    """Of some `shares` of a limit: `central` throughout, and growing steep from `_NEAR` to 1."""
    excess = np.maximum(abs(shares) - _NEAR, 0)
    onset = np.minimum(excess / (1 - _NEAR), 1)
    steep = _WEIGHTS.steep**2 * onset
    beyond = np.sign(shares) * (excess - onset * (1 - _NEAR) / 2)
    return Cost(central**2 + steep, central**2 * shares + steep * beyond)
