"""Shaping a path of the robot's joints: smoothed, bent to a target, and joined to what precedes.

A *path* is (points, joints) radians at evenly spaced phases from 0 to 1. It has no timing.
"""

from functools import lru_cache

import numpy as np

from primitive_control.model.limits import top_speeds
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory, smooth_step
from primitive_control.planning.pacing import peak
from primitive_core import rbf
from primitive_core.arrays import Array
from primitive_core.rhythm import Rhythm, at_phases

_LEAST_POINTS, _POINTS_A_POSE = 201, 4
_UNFILTERED = 200.0  # cycles in one movement
_CUTOFFS = (7.0, 3.5)  # Hz, at the taught pace.
_HARMONICS = 2.5  # times a rhythm's frequency, below which nothing is cut
_EDGE = 0.1  # an apex this near to an end keeps its correction out to that end
_GENTLE_SPEED, _GENTLE_ACCELERATION = 5.0, 50.0  # of an approach, in rad/s and rad/s²
_STANDING = 10.0  # rad/s²: the same for the legs and the waist of a robot on its feet
_RUN_UP_POINTS = 40


def smooth(
    poses: Array, acceleration: Array, taught: float, duration: float, rhythm: Rhythm | None
) -> Array:
    """A path through poses. A joint that sensor noise would shake is low-pass filtered.

    Args:
        poses: (samples, joints) radians at evenly spaced phases.
        acceleration: (joints,) limits in rad/s². A joint that needs over half of its own is shaken.
        taught: Seconds that the teachers took.
        duration: Seconds that the robot is to take.
        rhythm: Its cycles, if it has any. They keep their swing, even if that slows the robot.
    """
    path = _smoother(len(poses), _UNFILTERED * max(len(poses) // 49, 1)) @ poses
    for cutoff in _CUTOFFS:
        rough = peak(path, 2) > 0.5 * acceleration * max(taught, duration) ** 2
        if rough.any():
            cycles = cutoff * max(round(2 * taught) / 2, 1)  # rounded, for the cache's sake
            cycles = max(cycles, round(_HARMONICS / rhythm.period) if rhythm else 0)
            path[:, rough] = _smoother(len(poses), cycles) @ poses[:, rough]
    return path


def pose_at(path: Array, phase: float) -> Array:
    """(joints,) radians of a `path` at one `phase`."""
    return at_phases(path, np.array([phase]))[0]


def bend(path: Array, apex: float, pose: Array) -> Array:
    """A path that passes through another pose at the apex. The change fades towards both ends.

    Args:
        path: (points, joints) radians.
        apex: A phase.
        pose: (joints,) radians.
    """
    phases = np.linspace(0, 1, len(path))
    rise = smooth_step(phases / apex) if apex > _EDGE else np.ones(len(path))
    fall = smooth_step((1 - phases) / (1 - apex)) if apex < 1 - _EDGE else 1
    return path + (rise * fall)[:, None] * (pose - at_phases(path, np.array([apex])))


def timed(path: Array, begin: float, duration: float, efforts: Array | None = None) -> Trajectory:
    """A path, placed on the robot's clock.

    Args:
        path: (points, joints) radians.
        begin: When its phase is 0, in seconds.
        duration: Seconds.
        efforts: (points, joints) N·m to add to the feed-forward. By default none.
    """
    times = begin + np.linspace(0, duration, len(path))
    velocities = np.gradient(path, duration / (len(path) - 1), axis=0)
    return Trajectory(times, path, velocities, np.zeros_like(path) if efforts is None else efforts)


def joining_times(robot: Robot, gap: Array, velocity_error: Array) -> Array:
    """(joints,) seconds that `joined` needs to remove a difference gently.

    Args:
        robot: Whose limits apply.
        gap: (joints,) the difference in position, in radians.
        velocity_error: (joints,) the difference in velocity, in rad/s.
    """
    speed = np.minimum(top_speeds(robot) / 2, _GENTLE_SPEED)
    acceleration = np.minimum(robot.acceleration / 2, _GENTLE_ACCELERATION)
    if robot.stance:
        acceleration = np.where(
            robot.stance.heavy, np.minimum(acceleration, _STANDING), acceleration
        )
    # A minimum-jerk step d in time T peaks at 1.9·d/T in speed and 5.8·d/T² in acceleration.
    by_speed, by_acceleration = 1.9 * abs(gap) / speed, np.sqrt(5.8 * abs(gap) / acceleration)
    return np.max([by_speed, by_acceleration, abs(velocity_error) / acceleration], axis=0)


def joined(trajectory: Trajectory, state: Trajectory, span: float | Array) -> Trajectory:
    """A trajectory that starts from the robot's state, and converges on the given one.

    Args:
        trajectory: What to converge on. If it begins after `state`, a run-up is put before it.
        state: One point: when and how the robot starts.
        span: Seconds that converging takes, for all joints or (joints,) for each.
    """
    start, begin = state.times[0], trajectory.times[0]
    if begin > start + 1e-3:
        s = np.linspace(0, 1, _RUN_UP_POINTS, endpoint=False)[:, None]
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
    gap = state.positions - trajectory.positions[0]
    velocity_error = state.velocities - trajectory.velocities[0]
    s = np.minimum((trajectory.times - start)[:, None] / span, 1)
    return Trajectory(
        trajectory.times,
        trajectory.positions
        + gap * (1 - smooth_step(s))
        + velocity_error * span * s * (1 - s) ** 3 * (1 + 3 * s),
        trajectory.velocities
        - gap / span * 30 * (s * (1 - s)) ** 2
        + velocity_error * (1 - s) ** 2 * (1 + 2 * s - 15 * s**2),
        trajectory.efforts,
    )


@lru_cache(maxsize=96)
def _smoother(samples: int, cutoff: float) -> Array:
    """(points, samples): an RBF fit with a penalty on acceleration, cut off at so many cycles."""
    kernels, points = (samples + 1) // 2, max(_LEAST_POINTS, _POINTS_A_POSE * (samples - 1) + 1)
    fit = rbf.even_basis(samples, kernels)
    bending = rbf.basis(np.linspace(0, 1, samples), kernels, 2)
    normal = fit.T @ fit + bending.T @ bending / (2 * np.pi * cutoff) ** 4
    return rbf.even_basis(points, kernels) @ np.linalg.solve(normal, fit.T)
