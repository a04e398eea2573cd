"""Synthetic movements of the legs."""

import numpy as np

from primitive_core import human
from primitive_core.motion import Motion
from primitive_learning.training.examples import learn_library

TIMES = np.linspace(0, 2, 61)
_THERE_AND_BACK = np.sin(np.pi * TIMES / 2) ** 4
_THERE = np.clip(TIMES - 0.5, 0, 1) ** 2 * (3 - 2 * np.clip(TIMES - 0.5, 0, 1))
_STRIDES = np.sin(2 * np.pi * TIMES)
# A depth camera sees one leg far more bent than the other, once the trunk hides them.
_STOOP = {"left_hip_flexion": 1.2, "left_knee": 2.1, "right_hip_flexion": 0.6, "right_knee": 1.2}


def _pulse(time, width):
    return np.exp(-(((TIMES - time) / width) ** 2))


def _both(**angles):
    return {f"{side}_{joint}": value for side in human.SIDES for joint, value in angles.items()}


def _motion(profile, angles):
    values = np.zeros((len(TIMES), len(human.JOINTS)))
    for joint, angle in (_both(shoulder_elevation=0.25, elbow=1.2)).items():
        values[:, human.JOINTS.index(joint)] = angle
    for joint, angle in angles.items():
        values[:, human.JOINTS.index(joint)] += angle * profile
    return Motion(TIMES, human.JOINTS, values)


MOTIONS = {
    "squat": _motion(_THERE_AND_BACK, _both(hip_flexion=1.0, knee=1.6) | {"waist_pitch": 0.4}),
    "kick": _motion(_THERE_AND_BACK, {"right_hip_flexion": 1.2, "right_knee": 0.3}),
    "side_kick": _motion(_THERE_AND_BACK, {"left_hip_abduction": 1.0, "waist_roll": 0.3}),
    "roundhouse": _motion(
        _pulse(0.85, 0.2) + _pulse(1.15, 0.2) / 2,
        {"right_hip_abduction": 0.9, "right_hip_flexion": 0.7, "waist_yaw": 0.4},
    ),
    "stoop": _motion(_THERE_AND_BACK, _STOOP),
    "walk": _motion(_STRIDES, {"left_hip_flexion": 0.4, "right_hip_flexion": -0.4}),
    "sit": _motion(_THERE, _both(hip_flexion=1.5, knee=1.5)),
}


def legwork(name):
    """A library of that one movement."""
    return learn_library({name: [MOTIONS[name]]})


def ankle_heights(name):
    """(frames, 2) metres from the pelvis, on the standard body."""
    ankles = [human.LANDMARKS.index(f"{side}_ankle") for side in human.SIDES]
    return human.place_landmarks(human.limb_orientations(MOTIONS[name].angles))[:, ankles, 2]
