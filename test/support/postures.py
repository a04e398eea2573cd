"""A person's postures, written by hand."""

import numpy as np

from primitive_core import human


def person(**angles):
    """(JOINTS,) radians. `elbow` sets both sides, `left_elbow` one. The rest are 0."""
    return np.array([angles.get(j, angles.get(j.partition("_")[2], 0.0)) for j in human.JOINTS])
