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
