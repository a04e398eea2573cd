"""Following a person frame by frame: each new pose becomes a short, smooth trajectory."""

import math

import numpy as np

from primitive_control.model.limits import STEP
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_control.planning.posture import RestPosture
from primitive_core import human
from primitive_core.arrays import Array

_BANDWIDTH = 30.0  # rad/s
_COMMITTED, _SETTLING = 2, 13  # steps that are too near to change, and in which the filter settles
_TIMEOUT = 0.5  # seconds without a pose after which the filter starts afresh


class Follower:
    """Retargets each pose, moves it clear of the body, and filters towards it.

    The filter is critically damped. From a position error e and a velocity v, with bandwidth w,
    the error after t seconds is (e + (v + w·e)·t)·exp(−w·t).

    Args:
        robot: The robot that follows.
        avoidance: Its self-collision avoidance.
        posture: Stands in for the joints that are not tracked.
    """

    def __init__(
        self, robot: Robot, avoidance: SelfCollisionAvoidance, posture: RestPosture
    ) -> None:
        self._retargeter, self._avoidance = robot.retargeter, avoidance
        self._posture = posture
        self._parts = {
            part: np.isin(human.JOINTS, human.PARTS[part]) for part in robot.retargeter.parts
        }
        if robot.stance:  # footwork has to be planned ahead, so the legs only keep the balance
            self._parts = {p: joints for p, joints in self._parts.items() if not p.endswith("leg")}
        self._retargeted = posture.pose
        self._last = Trajectory.holding(-math.inf, posture.pose)
        self._joints = np.zeros(len(robot.joints), dtype=bool)

    def update(self, now: float, angles: Array) -> tuple[np.ndarray, Trajectory] | None:
        """Continue the last trajectory towards the person's newest pose.

        Args:
            now: Seconds on the robot's clock.
            angles: (JOINTS,) radians, NaN where the person is not tracked.

        Returns:
            The indices of the robot's joints in the tracked parts of the body, and their
            trajectory. None if no part is tracked.
        """
        known = abs(angles) < 2 * np.pi
        tracked = [part for part, joints in self._parts.items() if known[joints][:2].any()]
        if not tracked:
            return None
        joints = np.any([self._retargeter.parts[part] for part in tracked], axis=0)
        complete = np.where(known, angles, self._posture.angles)[None]
        continuing = 0 <= now - self._last.times[0] < _TIMEOUT
        seed = self._retargeted if continuing else None
        self._retargeted = self._retargeter.follow(complete, seed)[0]
        whole = np.where(joints, self._retargeted, self._posture.pose)
        goal = self._avoidance.clear_pose(whole, joints)

        times = (math.floor(now / STEP) + np.arange(_COMMITTED + _SETTLING)) * STEP
        last = (self._last if continuing else Trajectory.holding(now, goal)).at(times)
        positions = np.where(self._joints, last.positions, goal)
        velocities = last.velocities * self._joints
        error, speed = positions[_COMMITTED] - goal, velocities[_COMMITTED]
        elapsed = STEP * np.arange(_SETTLING)[:, None]
        drift, decay = (speed + _BANDWIDTH * error) * elapsed, np.exp(-_BANDWIDTH * elapsed)
        positions[_COMMITTED:] = goal + (error + drift) * decay
        velocities[_COMMITTED:] = (speed - _BANDWIDTH * drift) * decay
        self._last, self._joints = Trajectory(times, positions, velocities, last.efforts), joints
        indices = np.flatnonzero(joints)
        return indices, self._last.columns(indices)
