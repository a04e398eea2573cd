"""Shaping a path of the robot's joints: smoothed, bent to a target, and joined to what precedes."""

import math
from functools import lru_cache

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limits import top_speeds
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory, smooth_step
from primitive_core import rbf
from primitive_core.arrays import Array

PHASES = np.linspace(0, 1, 201)

_CUTOFFS = (200.0, 7.0, 3.5)  # cycles in one movement
_EFFORT_SHARE = 0.95  # of the limit that a planned movement may use
_EDGE = 0.1  # an apex this near to an end keeps its correction out to that end
_GENTLE_SPEED, _GENTLE_ACCELERATION = 5.0, 50.0  # of an approach


def smooth(robot: Robot, free: np.ndarray, poses: Array, duration: float) -> Array:
    """(samples, joints) evenly spaced poses → a path at `PHASES`.

    A joint that a sensor's noise would shake at over half its acceleration limit is low-passed.
    """
    path = _smoother(len(poses), _CUTOFFS[0]) @ poses
    for cutoff in _CUTOFFS[1:]:
        rough = _peak(path, 2) > 0.5 * robot.acceleration[free] * duration**2
        path[:, rough] = _smoother(len(poses), cutoff) @ poses[:, rough]
    return path


def bend(path: Array, apex: float, pose: Array) -> Array:
    """The path, passing through `pose` at the apex. The change fades towards its two ends."""
    place = apex * (len(PHASES) - 1)
    index = min(int(place), len(PHASES) - 2)
    passed = path[index] + (place - index) * (path[index + 1] - path[index])
    rise = smooth_step(PHASES / apex) if apex > _EDGE else np.ones(len(PHASES))
    fall = smooth_step((1 - PHASES) / (1 - apex)) if apex < 1 - _EDGE else 1
    return path + (rise * fall)[:, None] * (pose - passed)


def shortest_duration(
    robot: Robot, dynamics: Dynamics, free: np.ndarray, path: Array, others: Array
) -> float:
    """The least time in which the path keeps the limits, rounded up to a hundredth of a second.

    Inverse dynamics is gravity plus a part that falls with the square of the duration.
    """
    by_speed = _peak(path, 1) / top_speeds(robot)[free]
    by_acceleration = np.sqrt(_peak(path, 2) / robot.acceleration[free])
    poses = np.tile(others, (len(PHASES[::5]), 1))
    poses[:, free] = path[::5]
    slopes = (poses[2:] - poses[:-2]) / (2 * PHASES[5])
    bends = np.diff(poses, 2, axis=0) / PHASES[5] ** 2
    inertial = np.empty_like(bends)
    gravity = np.empty_like(bends)
    for point, state in enumerate(zip(poses[1:], slopes, bends, strict=False)):
        inertial[point], gravity[point] = dynamics.effort(*state), dynamics.gravity()
    inertial -= gravity
    spare = np.maximum(
        _EFFORT_SHARE * robot.effort - np.sign(inertial) * gravity, robot.effort / 10
    )
    by_effort = np.sqrt(abs(inertial) / spare)
    longest = max(by_speed.max(), by_acceleration.max(), by_effort.max())
    return max(math.ceil(100 * longest), 10) / 100


def timed(path: Array, begin: float, duration: float, efforts: Array) -> Trajectory:
    velocities = np.gradient(path, duration * PHASES[1], axis=0)
    return Trajectory(begin + duration * PHASES, path, velocities, efforts)


def joining_time(robot: Robot, free: np.ndarray, gap: Array, speed_gap: Array) -> float:
    """Seconds that `joined` needs to take out these differences in position and velocity."""
    speed = np.minimum(top_speeds(robot)[free] / 2, _GENTLE_SPEED)
    acceleration = np.minimum(robot.acceleration[free] / 2, _GENTLE_ACCELERATION)
    needs = (
        1.9 * abs(gap) / speed,
        np.sqrt(5.8 * abs(gap) / acceleration),
        abs(speed_gap) / acceleration,
    )
    return float(np.max(needs))


def joined(trajectory: Trajectory, state: Trajectory, span: float) -> Trajectory:
    """The trajectory, starting from the one point of `state`, and on its own path `span` later."""
    start, begin = state.times[0], trajectory.times[0]
    if begin > start + 1e-3:  # a run-up, so that the trajectory starts at its own speed
        s = np.linspace(0, 1, 40, endpoint=False)[:, None]
        speed = trajectory.velocities[0]
        run_up = Trajectory(
            start + (begin - start) * s[:, 0],
            trajectory.positions[0] - (begin - start) * speed * s**3 * (1 - s) * (4 - 3 * s),
            speed * s**2 * (28 * s - 12 - 15 * s**2),
            smooth_step(s) * trajectory.efforts[0],
        )
        trajectory = run_up.then(trajectory)
    else:
        later = trajectory.times[trajectory.times > start + 1e-3]
        trajectory = trajectory.at(np.concatenate([[start], later]))
    gap, speed_gap = (
        state.positions - trajectory.positions[0],
        state.velocities - trajectory.velocities[0],
    )
    s = np.minimum((trajectory.times - start) / span, 1)[:, None]
    return Trajectory(
        trajectory.times,
        trajectory.positions
        + gap * (1 - smooth_step(s))
        + speed_gap * span * s * (1 - s) ** 3 * (1 + 3 * s),
        trajectory.velocities
        - gap / span * 30 * (s * (1 - s)) ** 2
        + speed_gap * (1 - s) ** 2 * (1 + 2 * s - 15 * s**2),
        trajectory.efforts,
    )


def _peak(path: Array, derivative: int) -> Array:
    """(joints,) the largest derivative by phase."""
    stride = 4
    changes = np.diff(path[::stride], derivative, axis=0)
    return abs(changes).max(axis=0) / PHASES[stride] ** derivative


@lru_cache(maxsize=16)
def _smoother(samples: int, cutoff: float) -> Array:
    """(PHASES, samples): an RBF fit with a penalty on acceleration."""
    kernels = (samples + 1) // 2
    fit, bending = (
        rbf.even_basis(samples, kernels),
        rbf.basis(np.linspace(0, 1, samples), kernels, 2),
    )
    normal = fit.T @ fit + bending.T @ bending / (2 * np.pi * cutoff) ** 4
    return rbf.even_basis(len(PHASES), kernels) @ np.linalg.solve(normal, fit.T)
