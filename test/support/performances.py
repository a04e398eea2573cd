"""Synthetic performances as joint angles, for the tests of segmentation, discovery and teaching."""

import numpy as np

from primitive_core import human
from primitive_core.keyframes import smooth_path
from primitive_core.motion import Motion
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library, defensive_posture
from primitive_perception.tracking.tracker import Tracker


def perform(script, **options):
    """The tracked angles of the synthetic performer, and the labels."""
    points, labels = synthetic_performance(builtin_library(), script, **options)
    return Tracker().track(points), labels


def through_poses(keyframes, rate=60.0, noise=0.002):
    """From {seconds: {joint: degrees}}, in which joints that are not given are on guard."""
    poses = np.tile(defensive_posture(), (len(keyframes), 1))
    for pose, change in zip(poses, keyframes.values(), strict=True):
        pose[[human.JOINTS.index(joint) for joint in change]] = np.radians([*change.values()])
    times = np.array(list(keyframes), dtype=float)
    angles = smooth_path(times / times[-1], poses, round(times[-1] * rate) + 1)
    angles += np.random.default_rng(0).normal(0, noise, angles.shape)
    return Motion(np.arange(len(angles)) / rate, human.JOINTS, angles)


STANDING = dict.fromkeys(human.JOINTS, 0) | {"left_elbow": 10, "right_elbow": 10}


def waving(cycles, period=0.6, swing=60, way_in=0.7, pace=0.0, **options):
    """From standing, the right arm rises, its elbow bends `cycles` times, and it drops.

    The swing is in degrees. Each cycle is longer than the last by the share `pace`.
    """
    up = STANDING | {"right_shoulder_elevation": 85, "right_shoulder_sweep": 35}
    up |= {"right_shoulder_twist": 70, "right_elbow": 55}
    halves = np.repeat(period / 2 * (1 + pace) ** np.arange(cycles), 2)
    turns = 0.4 + way_in + np.r_[0, np.cumsum(halves)]
    poses = {time: up | {"right_elbow": 55 + swing * (n % 2)} for n, time in enumerate(turns)}
    rest = [turns[-1] + way_in, turns[-1] + way_in + 0.4]
    return through_poses(
        dict.fromkeys([0, 0.4], STANDING) | poses | dict.fromkeys(rest, STANDING), **options
    )
