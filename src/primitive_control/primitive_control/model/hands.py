"""Hands that meet in the person meet in the robot, whatever its proportions.

Matching the directions of the limbs leaves a broad-shouldered robot's hands apart in a clap. As
the person's hands near each other, the robot's arms are therefore also asked for the vector from
one hand to the other, scaled by the length of the arms.
"""

from collections.abc import Mapping

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.least_squares import damped_step
from primitive_control.model.limbs import LIMB_ROLES
from primitive_control.model.trajectory import smooth_step
from primitive_core import human
from primitive_core.arrays import Array

# Metres between the middles of the standard body's fists, which touch at 0.10.
_NEAR = (0.15, 0.4)  # where the vector counts fully, and not at all
_TOUCHING = (0.11, 0.145)  # where they are taken to touch, given a tracker's error, and not to
_CLOSED = 0.7  # share of the vector that is left then. Collision avoidance makes the contact.
_DAMPING = 2e-3  # m²
_HANDS = [human.LANDMARKS.index(f"{side}_hand") for side in human.SIDES]


class MeetingHands:
    """Brings the hands of a robot with two arms together.

    Args:
        dynamics: The robot, at any pose.
        bodies: Its body for each role.
        limits: (2, joints) the lower and upper position limits, in radians.
        compliance: (joints,) how readily each joint is used. It is 0 outside the arms.
    """

    def __init__(
        self, dynamics: Dynamics, bodies: Mapping[str, int], limits: Array, compliance: Array
    ) -> None:
        self._dynamics, self._limits, self._compliance = dynamics, limits, compliance
        self._hands = bodies["left_hand"], bodies["right_hand"]
        arm = dynamics.positions[[bodies[role] for role in LIMB_ROLES["left_arm"]]]
        length = np.linalg.norm(np.diff(arm, axis=0), axis=1).sum()
        self._scale = length / (human.UPPER_ARM + human.FOREARM + human.HAND)

    def adjust(self, angles: Array, poses: Array) -> Array:
        """Correct the frames in which the person's hands are near each other.

        Args:
            angles: (frames, JOINTS) the person's, in radians.
            poses: (frames, joints) the robot's, with its limbs pointing as the person's do.

        Returns:
            (frames, joints) radians.
        """
        left, right = human.landmark_positions(angles)[:, _HANDS].swapaxes(0, 1)
        gaps = np.linalg.norm(left - right, axis=1)
        if not len(near := np.flatnonzero(gaps < _NEAR[1])):
            return poses
        weights, touching = (
            smooth_step((far - gaps[near, None]) / (far - close))
            for close, far in (_NEAR, _TOUCHING)
        )
        wanted = (left - right)[near] * self._scale * (1 - (1 - _CLOSED) * touching)
        poses = poses.copy()
        poses[near] = self._towards(poses[near], wanted, weights, self._compliance)
        return poses

    def close(self, poses: Array, apart: Array, movable: np.ndarray) -> Array:
        """Bring the hands together until they overlap a little, each on its own side.

        Args:
            poses: (poses, joints) radians.
            apart: (poses, joints) radians: for each, a pose from which the hands came together.
            movable: (joints,) mask of those that may be used.

        Returns:
            (poses, joints) radians.
        """
        closed = _CLOSED * _TOUCHING[0] * self._scale
        vectors, sides = self._measure(poses)[0], _unit(self._measure(apart)[0])
        past = np.maximum(closed - (vectors * sides).sum(axis=1, keepdims=True), 0)
        wanted = closed * _unit(vectors + past * sides)
        return self._towards(poses, wanted, 1.0, self._compliance * movable)

    def _towards(
        self, poses: Array, wanted: Array, weights: Array | float, compliance: Array
    ) -> Array:
        """The poses, with the vector between the hands moved `weights` of the way to `wanted`."""
        poses, near = poses.copy(), np.arange(len(poses))
        vectors, jacobians = self._measure(poses)
        wanted = vectors + weights * (wanted - vectors)
        for _ in range(3):
            error = wanted - vectors
            if not (off := abs(error).max(axis=1) > 0.002).any():
                break
            near, wanted, error, jacobians = near[off], wanted[off], error[off], jacobians[off]
            rising = (error[:, None] @ jacobians)[:, 0] > 0
            movable = np.where(rising, poses[near] < self._limits[1], poses[near] > self._limits[0])
            step = damped_step(jacobians, error, compliance * movable, _DAMPING)
            poses[near] = np.clip(poses[near] + step, *self._limits)
            vectors, jacobians = self._measure(poses[near])
        return poses

    def _measure(self, poses: Array) -> tuple[Array, Array]:
        """(poses, 3) from the right hand to the left, and its (poses, 3, joints) Jacobian."""
        dynamics, (left, right) = self._dynamics, self._hands
        vectors, jacobians = np.empty((len(poses), 3)), np.empty((len(poses), 3, poses.shape[1]))
        for index, pose in enumerate(poses):
            vectors[index] = dynamics.position(pose, left) - dynamics.positions[right]
            jacobians[index] = dynamics.jacobian(left) - dynamics.jacobian(right)
        return vectors, jacobians


def _unit(vectors: Array) -> Array:
    return vectors / (np.linalg.norm(vectors, axis=1, keepdims=True) + 1e-12)
