"""Bending a planned trajectory round the body and inside the joint limits.

A sensor often puts a hidden hand inside the chest. The motor controller would hold that
back, and it would fall behind. A detour made beforehand keeps it on time.
"""

from collections.abc import Sequence

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.keep_out import STANDOFF
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory, smooth_step
from primitive_core.arrays import Array

_WIDTH = 0.1  # seconds: the deviation of one Gaussian bump
_STRIDE = 4  # points between those that are checked
_SLACK = 0.01  # radians past a limit that are left to the motor controller
_MAX_PUSH = 0.3  # radians


class SelfCollisionAvoidance:
    def __init__(self, robot: Robot) -> None:
        self._robot, self._dynamics = robot, Dynamics(robot.model)

    def around(
        self, trajectory: Trajectory, free: np.ndarray, others: Array, pinned: Sequence[float]
    ) -> Trajectory:
        """The trajectory itself if it is allowed, and otherwise one with smooth bumps added to it.

        Args:
            free: A mask of the trajectory's joints. The rest are as in `others`.
            pinned: Times at which it must stay as it is.
        """
        robot, times = self._robot, trajectory.times
        width = max(_WIDTH, (times[-1] - times[0]) / 25)
        loose = np.prod([smooth_step(abs(times - time) / (2 * width)) for time in pinned], axis=0)
        movable = loose > 0.3
        poses = np.tile(others, (len(times), 1))
        poses[:, free] = trajectory.positions

        def bumps(points: np.ndarray) -> Array:
            shapes = np.exp(-0.5 * ((times[:, None] - times[points]) / width) ** 2)
            return shapes * loose[:, None] / np.maximum(loose[points], 0.3)

        checked = np.flatnonzero(movable)[::_STRIDE]
        clearances = self._clearances(poses[checked])
        for _ in range(16 if len(checked) else 0):
            excess = (np.clip(poses, robot.lower, robot.upper) - poses) * movable[:, None] * free
            worst = abs(excess).argmax(axis=0)
            inwards = excess[worst, np.arange(len(worst))]
            if abs(inwards).max() > _SLACK:
                poses += bumps(worst) * inwards
            elif clearances.min() > STANDOFF:
                break
            if clearances.min() <= STANDOFF:
                point = checked[clearances.argmin()]
                poses += bumps(np.array([point])) * self.way_out(poses[point], free)
            near = clearances < 10 * STANDOFF
            clearances[near] = self._clearances(poses[checked[near]])

        change = poses[:, free] - trajectory.positions
        if not change.any():
            return trajectory
        velocities = trajectory.velocities + np.gradient(change, times, axis=0)
        return Trajectory(times, poses[:, free], velocities, trajectory.efforts)

    def way_out(self, pose: Array, free: np.ndarray) -> Array:
        """(joints,) a step that takes the deepest hand out of the body. Zero if both are clear."""
        robot, dynamics = self._robot, self._dynamics
        dynamics.pose(pose)
        located = robot.keep_out.locate(dynamics.positions, dynamics.rotations)
        clearances = robot.keep_out.clearances(located)
        if clearances.min() > STANDOFF:
            return np.zeros(len(pose))
        volume, hand = divmod(int(clearances.argmin()), clearances.shape[1])
        if clearances.min() < -2 * STANDOFF:  # deep inside, the front is the likelier side
            located[volume, hand, 0] = abs(located[volume, hand, 0]) - clearances.min() / 2
        gradient, _ = robot.keep_out.gradients(dynamics, located, volume, hand)
        movable = free & np.where(gradient > 0, pose < robot.upper, pose > robot.lower)
        push = gradient * robot.retargeter.compliance * movable
        step = push * (2.5 * STANDOFF - clearances.min()) / (push @ gradient + 1e-3)
        return step * _MAX_PUSH / max(abs(step).max(), _MAX_PUSH)

    def _clearances(self, poses: Array) -> Array:
        """(poses,) the least clearance in each."""
        keep_out = self._robot.keep_out
        places, frames, _ = self._dynamics.poses(poses)
        return keep_out.clearances(keep_out.locate(places, frames)).min(axis=(1, 2), initial=np.inf)
