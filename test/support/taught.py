"""Synthetic primitives written by hand, whose right performance is known exactly."""

import numpy as np
from scipy.signal import find_peaks

from primitive_core import human, rbf
from primitive_core.primitive import Primitive
from primitive_core.rhythm import Rhythm


def primitive(name, seconds, curves, effector, apex=0.5, rhythm=None):
    """From {joint: radians by phase}. The other joints stand, with the arms a little out."""
    samples = len(next(iter(curves.values())))
    angles = np.stack([curves.get(joint, np.zeros(samples)) for joint in human.JOINTS], axis=1)
    angles += 0.15 * np.isin(human.JOINTS, [f"{side}_shoulder_sweep" for side in human.SIDES])
    weights = rbf.encode_even(angles[None], max(25, round(10 * seconds)))
    return Primitive(
        name, human.JOINTS, tuple(curves), weights, [seconds], (), [[]], effector, apex, rhythm
    )


def out_and_back(name, effector, seconds=1.2, **peaks):
    """Each joint goes from zero to its peak, in radians, and back."""
    bump = np.sin(np.linspace(0, np.pi, 200)) ** 2
    return primitive(name, seconds, {joint: peak * bump for joint, peak in peaks.items()}, effector)


def wave(cycles=3):
    """The right arm rises for 0.6 s, its elbow bends by 0.8 rad every 0.6 s, and it drops."""
    times = np.linspace(0, cycles + 2, 400)
    raised = np.sin(np.pi / 2 * np.clip(np.minimum(times, cycles + 2 - times), 0, 1)) ** 2
    swing = np.sin(np.pi * np.clip(times - 1, 0, cycles)) ** 2
    curves = {"right_shoulder_elevation": 1.3 * raised, "right_elbow": raised / 2 + 0.8 * swing}
    rhythm = Rhythm(1 / (cycles + 2), 1 - 1 / (cycles + 2), cycles)
    apex = (cycles + 0.5) / (cycles + 2)
    return primitive("wave", 0.6 * (cycles + 2), curves, "right_hand", apex, rhythm)


def squat():
    bends = {f"{side}_{joint}": 1.1 for side in human.SIDES for joint in ("hip_flexion", "knee")}
    return out_and_back("squat", "left_knee", **bends)


def beats(motion):
    """When the robot's right elbow was most bent, in each full swing of `wave`."""
    elbow = motion.select(["right_elbow"]).angles[:, 0]
    return motion.times[find_peaks(elbow, height=1.2, prominence=0.65)[0]]
