"""How fast a path can be followed, and keeping a slow wrist or neck from setting that pace."""

import math

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limits import top_speeds
from primitive_control.model.robot import Robot
from primitive_core.arrays import Array
from primitive_core.rhythm import Rhythm

_EFFORT_SHARE = 0.95  # of the limit that a planned movement may use
_MINOR_SHARE = 0.85  # of a minor joint's speed and acceleration limits, leaving room to aim
_STRIDE, _EFFORT_STRIDE = 4, 5  # points of a path between those that are differenced
_EASING = 0.06  # seconds either way over which a change of pace is spread, three times
_WRIST_LEVER = 0.6  # of the distance from elbow to hand, within which a joint is in the wrist


def peak(path: Array, derivative: int) -> Array:
    """(joints,) the largest first or second `derivative` by phase of a (points, joints) `path`."""
    changes = np.diff(path[::_STRIDE], derivative, axis=0)
    return abs(changes).max(axis=0) * ((len(path) - 1) / _STRIDE) ** derivative


def shortest_duration(robot: Robot, dynamics: Dynamics, path: Array, joints: np.ndarray) -> float:
    """The least time in which a path keeps the limits, rounded up to a hundredth of a second.

    Over a duration T, speeds fall as 1/T and accelerations as 1/T². Effort is gravity plus an
    inertial part that falls as 1/T².

    Args:
        robot: Whose limits apply.
        dynamics: Its dynamics.
        path: (points, joints) radians, for all of its joints.
        joints: (joints,) mask of those whose limits count.
    """
    by_speed = peak(path, 1) / top_speeds(robot)
    by_acceleration = np.sqrt(peak(path, 2) / robot.acceleration)
    poses, step = path[::_EFFORT_STRIDE], _EFFORT_STRIDE / (len(path) - 1)
    slopes, bends = (poses[2:] - poses[:-2]) / (2 * step), np.diff(poses, 2, axis=0) / step**2
    inertial, gravity = np.empty_like(bends), np.empty_like(bends)
    for point, state in enumerate(zip(poses[1:], slopes, bends, strict=False)):
        inertial[point], gravity[point] = dynamics.effort(*state), dynamics.gravity()
    inertial -= gravity
    spare = _EFFORT_SHARE * robot.effort - np.sign(inertial) * gravity
    by_effort = np.sqrt(abs(inertial) / np.maximum(spare, robot.effort / 10)).max(axis=0)
    longest = np.max([by_speed, by_acceleration, by_effort], axis=0)[joints].max(initial=0)
    return max(math.ceil(100 * longest), 10) / 100


def easing(
    robot: Robot, path: Array, joints: np.ndarray, duration: float, rhythm: Rhythm | None
) -> Array:
    """A time warp that lingers only where a path is too fast, so that the rest keeps its pace.

    Args:
        robot: Whose speed and acceleration limits apply.
        path: (points, joints) radians, for all of its joints.
        joints: (joints,) mask of those whose limits count.
        duration: Seconds that the path should take.
        rhythm: Its cycles, if it has any. From the first beat to the last, all is slowed alike.

    Returns:
        (points,) the path's phase at evenly spaced times.
    """
    phases = np.linspace(0, 1, len(path))
    slopes = np.gradient(path[:, joints], phases[1], axis=0)
    by_speed = abs(slopes) / top_speeds(robot)[joints]
    by_acceleration = abs(np.gradient(slopes, phases[1], axis=0)) / robot.acceleration[joints]
    # Seconds for each unit of phase. It must change gently, since changing it accelerates too.
    slowness = np.maximum(by_speed, np.sqrt(by_acceleration)).max(axis=1, initial=duration)
    half = max(round(_EASING / duration * len(path)), 1)
    if rhythm is not None:
        cycles = (
            abs(phases - (rhythm.start + rhythm.end) / 2)
            < (rhythm.cycles - 1) * rhythm.period / 2 + phases[1]
        )
        slowness[cycles] = slowness[cycles].max(initial=duration)
    for reduce in (np.max, np.mean, np.mean):
        slowness = reduce(sliding_window_view(np.pad(slowness, half, "edge"), 2 * half + 1), axis=1)
    if rhythm is not None:
        slowness[cycles] = slowness[cycles].mean()
    times = np.concatenate([[0], np.cumsum(slowness[1:] + slowness[:-1])])
    return np.interp(phases, times / times[-1], phases)


def minor_parts(robot: Robot, dynamics: Dynamics) -> dict[str, np.ndarray]:
    """The wrists and the neck, whose motion adds little to how a movement looks.

    Args:
        robot: The robot.
        dynamics: Its dynamics.

    Returns:
        For "left_wrist", "right_wrist" and "neck", if it has them, a (joints,) mask.
    """
    parts, bodies = robot.retargeter.parts, robot.bodies
    minor = {"neck": parts["neck"]} if "neck" in parts else {}
    dynamics.pose(robot.posture)  # with bent elbows, so that only a wrist has a short lever
    for side in ("left", "right"):
        if (arm := parts.get(f"{side}_arm")) is not None:
            elbow, hand = bodies[f"{side}_elbow"], bodies[f"{side}_hand"]
            forearm = np.linalg.norm(dynamics.positions[hand] - dynamics.positions[elbow])
            short = np.linalg.norm(dynamics.jacobian(hand), axis=0) < _WRIST_LEVER * forearm
            minor[f"{side}_wrist"] = arm & short & (dynamics.moves[elbow] == 0)
    return {part: mask for part, mask in minor.items() if mask.any()}


def restrained(robot: Robot, path: Array, joints: np.ndarray, duration: float) -> Array:
    """A path in which some joints move only as far as they can in the time.

    Each is scaled down about its mean, and no more than its own limits need.

    Args:
        robot: Whose limits apply.
        path: (points, joints) radians, for all of its joints.
        joints: (joints,) mask of those that may move less.
        duration: Seconds.
    """
    by_speed = top_speeds(robot) * duration / (peak(path, 1) + 1e-12)
    by_acceleration = robot.acceleration * duration**2 / (peak(path, 2) + 1e-12)
    possible = np.minimum(by_speed, by_acceleration)
    scale = np.where(joints & (possible < 1), _MINOR_SHARE * possible, 1)
    return path + (scale - 1) * (path - path.mean(axis=0))
