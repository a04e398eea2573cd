"""Bending a planned trajectory clear of the robot's own body, and inside its joint limits.

A sensor often puts a hidden hand inside the chest, and a robot's limbs are thicker than a
skeleton's. The motor controller would hold such a trajectory back, and it would fall behind.
Bending it beforehand keeps it on time.

The bend is an offset δ(t) on the joints. Each contact i, at time tᵢ, gives a linear constraint
gᵢ·δ(tᵢ) ≥ eᵢ. The least offset that is smooth and meets them is δ(t) = Σᵢ μᵢ k(t, tᵢ) W gᵢ, where
k is a Matérn kernel, W says how readily the joints give way, and μ ≥ 0 are the constraints'
multipliers. This is repeated from the new path until that is clear.

Where one limb passes right through another, its contacts on the way in and on the way out push in
opposite directions. There the body slides along the path as if its parts were solid, and the
contacts are taken from that. They agree on which arm goes over which.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from primitive_control.model.collisions import DAMPING, RESOLUTION, SLACK
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.least_squares import damped_step, multipliers, separating_step
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory, smooth_step
from primitive_core.arrays import Array

_WIDTH = 0.075  # seconds: the kernel's time constant. A contact is felt for about four of these.
_PIN = 0.1  # seconds from a pinned time at which the path is wholly free
_BATCH = 4.0  # seconds of a long trajectory that are solved together
_PAST_LIMIT = 0.01  # radians past a limit that are left to the motor controller,
_PAST_RANGE = 0.02  # or this share of the range if that is less, since a spine's joints add up
_LEVER = 0.3  # metres that a radian past a limit counts as
_MOVABLE = 0.15  # how free a point must be for its contacts to count
_NEAR = 0.015  # metres of room within which a pair is kept from closing
_DEEP = 0.015  # metres of overlap at which contacts may disagree
_AGREEMENT = 0.5  # the cosine between two contacts below which they disagree
_HELPLESS = 2 * DAMPING  # m²: the free joints can do nothing about a contact that they move less
_CAUGHT = 0.12  # metres of deviation at which sliding backwards in time is tried too
_SPARED = {"hand": 1.0, "foot": 1.0, "elbow": 0.7, "knee": 0.7}  # how much their moving counts
_SPARING = 0.008  # m²: a hand that moves 1 cm costs as much as a joint that turns 6°
_MAX_STEP = 0.5  # radians that one repetition may add
_REPETITIONS = 9


class _Constraints(NamedTuple):
    """`gradients[i] @ offset[points[i]] >= shortfall[i]`, in metres, over all the joints."""

    points: np.ndarray
    gradients: Array
    shortfall: Array


class SelfCollisionAvoidance:
    """Changes trajectories and poses as little as it can, so that no parts of the body overlap.

    Args:
        robot: The robot that is to move.
    """

    def __init__(self, robot: Robot) -> None:
        self._robot, self._collisions = robot, robot.collisions
        self._dynamics = Dynamics(robot.model)
        kinds = {body: role.rpartition("_")[2] for role, body in robot.bodies.items()}
        self._spared = {body: _SPARED[kind] for body, kind in kinds.items() if kind in _SPARED}

    def around(
        self, trajectory: Trajectory, free: np.ndarray, others: Array, pinned: Sequence[float]
    ) -> Trajectory:
        """Bend a trajectory clear.

        Args:
            trajectory: Of the free joints, with a point every 20 ms or less.
            free: (joints,) a mask of the trajectory's joints. Only these give way.
            others: (joints,) or (points, joints) radians, for the joints that are not free.
            pinned: Times at which the trajectory must stay as it is.

        Returns:
            The same object if it is clear. Otherwise one with a smooth offset, at the same times.
        """
        times = trajectory.times
        poses = np.array(np.broadcast_to(others, (len(times), len(free))))
        poses[:, free] = trajectory.positions
        loose = np.ones(len(times))
        for time in pinned:
            loose *= smooth_step(abs(times - time) / _PIN)
        loose[loose < 0.01] = 0
        offset = self._offset(times, poses, loose, free)
        if not offset.any():
            return trajectory
        velocities = trajectory.velocities + np.gradient(offset[:, free], times, axis=0)
        return Trajectory(times, (poses + offset)[:, free], velocities, trajectory.efforts)

    def clear_pose(self, pose: Array, free: np.ndarray) -> Array:
        """(joints,) `pose` in radians, pushed clear by the joints of the mask `free`."""
        return self._collisions.separate(pose, free)

    def _offset(self, times: Array, poses: Array, loose: Array, free: np.ndarray) -> Array:
        """(points, joints) what to add to the poses. It is 0 where `loose` is."""
        collisions, compliance = self._collisions, self._collisions.compliance * free
        unchecked = movable = (loose > _MOVABLE) & (len(times) > 1)
        offset, tightest = np.zeros_like(poses), np.empty(0, dtype=int)
        metric = np.diag(compliance)
        for _ in range(_REPETITIONS):
            path = poses + offset
            points = np.union1d(collisions.spaced(path), tightest)
            contacts, crossing = self._contacts(path, points[unchecked[points]], compliance)
            if not len(crossing):
                suspects = _suspects(contacts, path, points)
                between, _ = self._contacts(path, suspects[movable[suspects]], compliance)
                contacts = _joined([contacts, between])
            limits = self._limits(path, free & movable[:, None])
            if not ((blocked := contacts.shortfall > SLACK).any() or len(limits.points)):
                break
            unchecked = np.isin(np.arange(len(times)), contacts.points[blocked])
            tightest = np.flatnonzero(unchecked)
            if len(crossing):
                points = points[movable[points]]
                contacts = self._replaced(contacts, path, points, crossing, compliance)
            if len(tightest):
                metric = self._metric(path[tightest], compliance)
            step = _smooth_offset(times, loose, metric, _joined([contacts, limits]))
            offset += step * (1 if len(crossing) else _MAX_STEP / max(abs(step).max(), _MAX_STEP))
            unchecked |= movable & (collisions.travel(step) > 2 * SLACK)
        return offset

    def _contacts(
        self, path: Array, points: np.ndarray, compliance: Array
    ) -> tuple[_Constraints, np.ndarray]:
        """What would make these points clear, and those at which limbs pass through each other."""
        if not len(points):
            return _Constraints(points, path[:0], np.empty(0)), points
        collisions = self._collisions
        near = collisions.contacts(path[points], _NEAR)
        gradients = collisions.within_limits(path[points[near.poses]], near.gradients)
        sizes = np.sqrt(gradients**2 @ compliance)
        kept = sizes**2 > _HELPLESS
        limbs, crossing = collisions.limb_pairs(near.pairs), np.zeros(len(points), dtype=bool)
        deep = kept & (near.room < -_DEEP)
        for pair in np.unique(limbs[deep]):
            rows = np.flatnonzero(deep & (limbs == pair))
            for run in np.split(rows, np.flatnonzero(np.diff(near.poses[rows]) > 1) + 1):
                deepest = run[near.room[run].argmin()]
                agreement = gradients[run] @ (gradients[deepest] * compliance)
                if (agreement < _AGREEMENT * sizes[run] * sizes[deepest]).any():
                    crossing[max(near.poses[run[0]] - 1, 0) : near.poses[run[-1]] + 2] = True
        contacts = _Constraints(points[near.poses[kept]], gradients[kept], -near.room[kept])
        return contacts, points[crossing]

    def _replaced(
        self,
        contacts: _Constraints,
        path: Array,
        points: np.ndarray,
        crossing: np.ndarray,
        compliance: Array,
    ) -> _Constraints:
        """The contacts, with those at and after each crossing taken from a body that slides."""
        starts = np.isin(points, crossing)
        slid, deviation = self._slide(path, points, starts, compliance)
        if deviation > _CAUGHT:
            backwards, other = self._slide(path, points[::-1], starts[::-1], compliance)
            slid = backwards if other < deviation else slid
        kept = ~np.isin(contacts.points, list(slid))
        return _joined([_Constraints(*(column[kept] for column in contacts)), *slid.values()])

    def _slide(
        self, path: Array, points: np.ndarray, starts: np.ndarray, compliance: Array
    ) -> tuple[dict[int, _Constraints], float]:
        """Follow the path as a solid body, from each of the `starts` until it is back on it.

        Returns the constraints at each point that it visits, and its largest deviation in metres.
        """
        collisions, found, largest = self._collisions, {}, 0.0
        offset, deviation = np.zeros(path.shape[1]), 0.0
        for point, start in zip(points, starts, strict=True):
            if not start and deviation < RESOLUTION:
                offset, deviation = 0 * offset, 0.0
                continue
            pose = path[point] + offset
            near = collisions.contacts(pose[None], RESOLUTION / 2)
            gradients = collisions.within_limits(pose, near.gradients)
            helped = gradients**2 @ compliance > _HELPLESS
            gradients = gradients[helped]
            shortfall = gradients @ offset - near.room[helped]
            found[point] = _Constraints(np.full(len(shortfall), point), gradients, shortfall)
            offset = offset * max(1 - RESOLUTION / 2 / (deviation + 1e-9), 0)  # back to the path
            step = separating_step(gradients, shortfall - gradients @ offset, compliance, DAMPING)
            offset += step * _MAX_STEP / max(abs(step).max(), _MAX_STEP)
            deviation = float(collisions.travel(offset))
            largest = max(largest, deviation)
        return found, largest

    def _metric(self, poses: Array, compliance: Array) -> Array:
        """(joints, joints) W = (C⁻¹ + Jᵀ J / λ)⁻¹, with J the Jacobian of the `_SPARED`.

        J is averaged over some of the poses. An elbow that meets the ribs then leaves the hand
        nearly where it was, and a hand that meets the chest does not fling the elbow out.
        """
        jacobians = []
        for pose in poses[len(poses) // 6 :: len(poses) // 3 + 1]:
            self._dynamics.pose(pose)
            jacobians += [w * self._dynamics.jacobian(body) for body, w in self._spared.items()]
        jacobian = np.vstack(jacobians) * np.sqrt(len(self._spared) / len(jacobians))
        undone = damped_step(jacobian, (jacobian * compliance).T, compliance, _SPARING)
        return np.diag(compliance) - undone

    def _limits(self, path: Array, movable: np.ndarray) -> _Constraints:
        """What would bring each peak that is past a joint limit back to it."""
        inwards = (np.clip(path, self._robot.lower, self._robot.upper) - path) * movable
        excess = np.pad(abs(inwards), ((1, 1), (0, 0)))
        allowed = np.minimum(_PAST_LIMIT, _PAST_RANGE * (self._robot.upper - self._robot.lower))
        peaks = (excess[1:-1] > np.maximum(excess[:-2], allowed)) & (excess[1:-1] >= excess[2:])
        points, joints = np.nonzero(peaks)
        # Scaled so that a joint that gives way reluctantly still keeps its limit.
        scale = _LEVER / np.sqrt(self._collisions.compliance[joints])
        gradients = np.zeros((len(points), path.shape[1]))
        gradients[np.arange(len(points)), joints] = scale * np.sign(inwards[peaks])
        return _Constraints(points, gradients, scale * abs(inwards[peaks]))


def _suspects(contacts: _Constraints, path: Array, checked: np.ndarray) -> np.ndarray:
    """Points between the `checked` ones at which a pair that is clear is heading for overlap.

    Hands that clap are nearest when they are slowest, and an edge can graze another briefly.
    """
    points, gradients, shortfall = (column[contacts.shortfall <= SLACK] for column in contacts)
    place = checked.searchsorted(points)
    before, after = (checked[np.clip(place + side, 0, len(checked) - 1)] for side in (-1, 1))
    around = np.linspace((before + points) // 2, (after + points + 1) // 2, 5, axis=1).astype(int)
    gained = ((path[around] - path[np.asarray(points, np.intp), None]) @ gradients[..., None])[
        ..., 0
    ]
    tightest = around[np.arange(len(points)), gained.argmin(axis=1)]
    return np.setdiff1d(tightest[shortfall - gained.min(axis=1) > SLACK], checked)


def _joined(parts: Sequence[_Constraints]) -> _Constraints:
    return _Constraints(*map(np.concatenate, zip(*parts, strict=True)))


def _smooth_offset(times: Array, loose: Array, metric: Array, constraints: _Constraints) -> Array:
    """(points, joints) the least offset that meets the constraints."""

    def kernel(first: np.ndarray, second: np.ndarray) -> Array:
        apart = abs(times[first, None] - times[second]) / _WIDTH
        return (1 + apart + apart * apart / 3) * np.exp(-apart) * loose[first, None] * loose[second]

    def solve(points: np.ndarray, gradients: Array, shortfall: Array) -> Array:
        weighted = gradients @ metric
        distinct, which = np.unique(points, return_inverse=True)
        coupling = kernel(distinct, distinct)
        pushes = multipliers(
            lambda rows: coupling[:, which[rows]][which] * (weighted @ gradients[rows].T),
            shortfall,
            DAMPING,
        )
        active = pushes > 0
        return kernel(np.arange(len(times)), points[active]) * pushes[active] @ weighted[active]

    offset = np.zeros((len(times), len(metric)))
    batches = (times[constraints.points] - times[0]) // _BATCH
    for batch in np.unique(batches):
        points, gradients, shortfall = (column[batches == batch] for column in constraints)
        offset += solve(points, gradients, shortfall - (gradients * offset[points]).sum(axis=1))
    return offset
