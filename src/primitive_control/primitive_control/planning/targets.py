"""Inverse kinematics within the exemplar space (Drumwright §III-B), and then the residual."""

from typing import NamedTuple

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.keep_out import STANDOFF
from primitive_control.model.robot import Robot
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.primitive import Primitive

TOLERANCE = 0.002  # metres by which a target may be missed and still count as reachable

_RANGE = 0.55  # how far a residual may be, in arm lengths. Beyond it, it is another movement.
_LEAN = 0.3  # radians that the waist may add to remove a residual
_TRUNK_COMPLIANCE = 0.05
_DAMPING = 1e-4  # m²
_NUDGE = 1e-4
_EXACT = 3e-4  # metres
_IDENTITY = np.eye(3)


class OutOfReach(InputError):
    """A target that the primitive cannot reach. `nearest` is the nearest one that it can."""

    def __init__(self, name: str, target: Array, nearest: Array) -> None:
        asked, offered = (" ".join(f"{v:.3f}" for v in point) for point in (target, nearest))
        super().__init__(
            f"{name} cannot reach {asked}; the nearest reachable target is {offered}, "
            f"{np.linalg.norm(target - nearest):.3f} m away"
        )
        self.nearest = nearest


class Solution(NamedTuple):
    """The mixing parameters, the robot's pose at the apex, and where that puts the effector."""

    mixing: Array
    pose: Array
    place: Array


class TargetSolver:
    """Aims one primitive on one robot.

    Args:
        apexes: (exemplars, joints) the robot's pose at each exemplar's apex.
        effector: The body that goes to the target.
        size: The length of the robot's arm.
    """

    def __init__(
        self, robot: Robot, primitive: Primitive, apexes: Array, effector: int, size: float
    ) -> None:
        self._robot, self._primitive, self._apexes = robot, primitive, apexes
        self._effector, self._range = effector, _RANGE * size
        self._detours = SelfCollisionAvoidance(robot)
        self._mechanics = mechanics = Dynamics(robot.model)
        self._places = np.array([mechanics.place(pose, effector) for pose in apexes])
        low, high = primitive.bounds
        self._extent = high - low
        self._probes = np.vstack([0 * low, np.diag(self._extent * _NUDGE)])
        self._waist = robot.retargeter.parts.get("waist", np.zeros(len(robot.joints), dtype=bool))
        share = max(self._waist.sum() / 3, 1)  # a spine bends as far as a waist of three joints
        self._leeway = np.where(self._waist, _LEAN / share, np.inf)
        self._compliance = np.where(
            self._waist, _TRUNK_COMPLIANCE / share, robot.retargeter.compliance
        )

    def place(self, mixing: Array, free: np.ndarray, others: Array) -> Array:
        """(3,) where the mixture puts the effector. Joints that are not `free` are as `others`."""
        pose = np.where(free, self._primitive.shares(mixing) @ self._apexes, others)
        return self._mechanics.place(pose, self._effector)

    def solve(
        self, target: Array, free: np.ndarray, others: Array, mixing: Array | None = None
    ) -> Solution:
        """Come as near to `target` as can be, with these mixing parameters or the best ones."""
        if mixing is None:
            mixing = self._choose_mixing(target, free, others)
        pose = np.where(free, self._primitive.shares(mixing) @ self._apexes, others)
        return Solution(mixing, *self._remove_residual(target, pose, free))

    def nearest(
        self, target: Array, free: np.ndarray, others: Array, mixing: Array | None = None
    ) -> Solution:
        """As `solve`, but for a place that will itself be reached if it is asked for."""
        solution = self.solve(target, free, others, mixing)
        for attempt in range(12):
            if np.linalg.norm(solution.place - target) < TOLERANCE / (4 if attempt else 1):
                break
            inwards = self.place(solution.mixing, free, others) - solution.place
            depth = min(TOLERANCE * 2**attempt / (np.linalg.norm(inwards) + 1e-9), 1)
            target = solution.place + depth * inwards
            solution = self.solve(target, free, others, mixing)
        return solution

    def _choose_mixing(self, target: Array, free: np.ndarray, others: Array) -> Array:
        """Gauss–Newton from the nearest exemplar, within the exemplars' bounds."""
        primitive, mechanics = self._primitive, self._mechanics
        low, high = primitive.bounds
        mixing = best = primitive.mixing[((self._places - target) ** 2).sum(axis=1).argmin()]
        least: float = np.inf
        for _ in range(4 if self._extent.any() else 0):
            poses = np.where(free, primitive.shares(mixing + self._probes) @ self._apexes, others)
            error = target - mechanics.place(poses[0], self._effector)
            if (squared := float(error @ error)) >= least:
                break
            best, gain, least = mixing, least - squared, squared
            if gain < 0.1 * least or least < 1e-5:
                break
            slopes = (poses[1:] - poses[0]) @ mechanics.jacobian(self._effector).T / _NUDGE
            slopes *= np.where(slopes @ error > 0, mixing < high, mixing > low)[:, None]
            step = slopes @ np.linalg.solve(slopes.T @ slopes + _DAMPING * _IDENTITY, error)
            mixing = np.minimum(np.maximum(mixing + step * self._extent, low), high)
            if abs(step).max() < 0.02:
                break
        return best

    def _remove_residual(self, target: Array, pose: Array, free: np.ndarray) -> tuple[Array, Array]:
        """Damped least squares on the joints, within their limits and out of the body."""
        robot, mechanics = self._robot, self._mechanics
        pose = np.minimum(np.maximum(pose, robot.lower), robot.upper)
        for _ in range(8):
            if not (step := self._detours.way_out(pose, free)).any():
                break
            pose = np.minimum(np.maximum(pose + step, robot.lower), robot.upper)
        lower = np.maximum(robot.lower, pose - self._leeway)
        upper = np.minimum(robot.upper, pose + self._leeway)
        place = mechanics.place(pose, self._effector)
        distance = np.linalg.norm(target - place)
        goal = place + (target - place) * min(1, self._range / (distance + 1e-12))
        start, best = pose, (np.inf, pose, place)
        for _ in range(30):
            error = goal - place
            if (squared := float(error @ error)) < best[0]:
                best = (squared, pose, place)
            if squared < _EXACT**2:
                break
            jacobian = mechanics.jacobian(self._effector)
            movable = np.where(error @ jacobian > 0, pose < upper, pose > lower) & free
            weighted = jacobian * (self._compliance * movable)
            damping = (_DAMPING / 10 + 0.1 * squared) * _IDENTITY
            step = np.linalg.solve(weighted @ jacobian.T + damping, error) @ weighted
            pose = np.minimum(np.maximum(pose + step, lower), upper)
            place = mechanics.place(pose, self._effector)
        return best[1:] if self._is_clear(best[1]) else self._back_off(start, best[1])

    def _back_off(self, clear: Array, blocked: Array) -> tuple[Array, Array]:
        """The pose between these two at which a hand comes up against the body."""
        for _ in range(8):
            middle = (clear + blocked) / 2
            clear, blocked = (middle, blocked) if self._is_clear(middle) else (clear, middle)
        return clear, self._mechanics.place(clear, self._effector)

    def _is_clear(self, pose: Array) -> bool:
        self._mechanics.pose(pose)
        keep_out = self._robot.keep_out
        located = keep_out.locate(self._mechanics.places, self._mechanics.frames)
        return bool(keep_out.clearances(located).min() > STANDOFF)
