"""Inverse kinematics within the exemplar space (Drumwright §III-B), and then the residual."""

from typing import NamedTuple

import numpy as np

from primitive_control.model.collisions import DAMPING, RESOLUTION, SLACK
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.least_squares import damped_step, separating_step
from primitive_control.model.robot import Robot
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.primitive import Primitive

TOLERANCE = 0.002  # metres by which a target may be missed and still count as reachable

_RANGE = 0.55  # how far a residual may be, in arm lengths. Beyond it, it is another movement.
_LEAN = 0.3  # radians that the waist may add to remove a residual
_TRUNK_COMPLIANCE = 0.05
_DAMPING = 1e-4  # m²
_STRIDE = 0.06  # metres in one iteration, too few to pass through a limb
_NUDGE = 1e-4
_EXACT = 3e-4  # metres


class OutOfReach(InputError):
    """A target that a primitive cannot reach.

    Args:
        name: The primitive's.
        target: (3,) what was asked for, in metres in the base frame.
        nearest: (3,) the nearest target that it can reach. It is kept as an attribute.
    """

    def __init__(self, name: str, target: Array, nearest: Array) -> None:
        asked, offered = (" ".join(f"{v:.3f}" for v in point) for point in (target, nearest))
        super().__init__(
            f"{name} cannot reach {asked}; the nearest reachable target is {offered}, "
            f"{np.linalg.norm(target - nearest):.3f} m away"
        )
        self.nearest = nearest


class Solution(NamedTuple):
    """A primitive aimed at a target.

    Attributes:
        mixing: (parameters,) the mixing parameters.
        pose: (joints,) the robot's pose at the apex, in radians.
        position: (3,) where that puts the effector, in metres in the base frame.
    """

    mixing: Array
    pose: Array
    position: Array


class TargetSolver:
    """Aims one primitive on one robot.

    Args:
        robot: The robot.
        primitive: The primitive, mirrored already if it is to be.
        apexes: (exemplars, joints) the robot's pose at each exemplar's apex.
        effector: The body that goes to the target.
        size: The length of the robot's arm, in metres.
    """

    def __init__(
        self, robot: Robot, primitive: Primitive, apexes: Array, effector: int, size: float
    ) -> None:
        self._robot, self._primitive, self._apexes = robot, primitive, apexes
        self._effector, self._range = effector, _RANGE * size
        self._dynamics = dynamics = Dynamics(robot.model)
        self._positions = np.array([dynamics.position(pose, effector) for pose in apexes])
        low, high = primitive.bounds
        self._extent = high - low
        self._probes = np.vstack([0 * low, np.diag(self._extent * _NUDGE)])
        self._waist = robot.retargeter.parts.get("waist", np.zeros(len(robot.joints), dtype=bool))
        share = max(self._waist.sum() / 3, 1)  # a spine bends as far as a waist of three joints
        self._leeway = np.where(self._waist, _LEAN / share, np.inf)
        self._compliance = np.where(
            self._waist, _TRUNK_COMPLIANCE / share, robot.retargeter.compliance
        )

    def position(self, mixing: Array, free: np.ndarray, others: Array) -> Array:
        """Where a mixture puts the effector at the apex.

        Args:
            mixing: (parameters,) the mixing parameters.
            free: (joints,) a mask of the joints that the primitive drives.
            others: (joints,) radians, for the joints that are not free.

        Returns:
            (3,) metres in the base frame.
        """
        return self._dynamics.position(self._apex(mixing, free, others), self._effector)

    def solve(
        self, target: Array, free: np.ndarray, others: Array, mixing: Array | None = None
    ) -> Solution:
        """Bring the effector as near to a target as it can come.

        Args:
            target: (3,) metres in the base frame.
            free: (joints,) a mask of the joints that the primitive drives.
            others: (joints,) radians, for the joints that are not free.
            mixing: (parameters,) to keep. By default the best are found.
        """
        if mixing is None:
            mixing = self._choose_mixing(target, free, others)
        pose = self._apex(mixing, free, others)
        return Solution(mixing, *self._remove_residual(target, pose, free))

    def nearest(
        self, target: Array, free: np.ndarray, others: Array, mixing: Array | None = None
    ) -> Solution:
        """As `solve`, but the position found will itself be reached if it is asked for.

        Args:
            target: (3,) metres in the base frame.
            free: (joints,) a mask of the joints that the primitive drives.
            others: (joints,) radians, for the joints that are not free.
            mixing: (parameters,) to keep. By default the best are found.
        """
        solution = self.solve(target, free, others, mixing)
        for attempt in range(12):
            if np.linalg.norm(solution.position - target) < TOLERANCE / (4 if attempt else 1):
                break
            inwards = self.position(solution.mixing, free, others) - solution.position
            depth = min(TOLERANCE * 2**attempt / (np.linalg.norm(inwards) + 1e-9), 1)
            target = solution.position + depth * inwards
            solution = self.solve(target, free, others, mixing)
        return solution

    def _apex(self, mixing: Array, free: np.ndarray, others: Array) -> Array:
        """(..., joints) the pose at the apex of the mixtures with (..., parameters) `mixing`."""
        return np.where(free, self._primitive.shares(mixing) @ self._apexes, others)

    def _choose_mixing(self, target: Array, free: np.ndarray, others: Array) -> Array:
        """Gauss–Newton from the nearest exemplar, within the exemplars' bounds."""
        primitive, dynamics = self._primitive, self._dynamics
        low, high = primitive.bounds
        mixing = best = primitive.mixing[((self._positions - target) ** 2).sum(axis=1).argmin()]
        least: float = np.inf
        for _ in range(4 if self._extent.any() else 0):
            poses = self._apex(mixing + self._probes, free, others)
            error = target - dynamics.position(poses[0], self._effector)
            if (squared := float(error @ error)) >= least:
                break
            best, gain, least = mixing, least - squared, squared
            if gain < 0.1 * least or least < 1e-5:
                break
            slopes = (poses[1:] - poses[0]) @ dynamics.jacobian(self._effector).T / _NUDGE
            slopes *= np.where(slopes @ error > 0, mixing < high, mixing > low)[:, None]
            step = damped_step(slopes.T, error, np.ones(len(slopes)), _DAMPING)
            mixing = np.minimum(np.maximum(mixing + step * self._extent, low), high)
            if abs(step).max() < 0.02:
                break
        return best

    def _remove_residual(self, target: Array, pose: Array, free: np.ndarray) -> tuple[Array, Array]:
        """Damped least squares on the joints, within their limits and out of the body."""
        robot, dynamics = self._robot, self._dynamics
        collisions = robot.collisions
        pose = collisions.separate(pose, free)
        lower = np.maximum(robot.lower, pose - self._leeway)
        upper = np.minimum(robot.upper, pose + self._leeway)
        position = dynamics.position(pose, self._effector)
        distance = np.linalg.norm(target - position)
        goal = position + (target - position) * min(1, self._range / (distance + 1e-12))
        best, allowed = (np.inf, pose, position), SLACK
        for _ in range(30):
            error = goal - position
            near = collisions.contacts(pose[None], RESOLUTION)
            depth = -near.room[near.gradients**2 @ free > DAMPING].min(initial=0)
            allowed = max(depth, SLACK) if best[0] == np.inf else allowed
            if (squared := float(error @ error)) < best[0] and depth <= allowed:
                best = (squared, pose, position)
            if best[0] < _EXACT**2:
                break
            jacobian = dynamics.jacobian(self._effector)
            movable = np.where(error @ jacobian > 0, pose < upper, pose > lower) & free
            damping = _DAMPING / 10 + 0.1 * squared
            step = damped_step(jacobian, error, self._compliance * movable, damping)
            step *= _STRIDE / max(float(collisions.travel(step)), _STRIDE)
            step = np.minimum(np.maximum(pose + step, lower), upper) - pose
            gradients = near.gradients * np.where(near.gradients > 0, pose < upper, pose > lower)
            shortfall = -near.room - near.gradients @ step
            step += separating_step(gradients, shortfall, self._compliance * free, DAMPING)
            if abs(step).max() < 1e-4:
                break
            pose = np.minimum(np.maximum(pose + step, lower), upper)
            position = dynamics.position(pose, self._effector)
        return best[1:]
