"""Choosing the number of primitives from the error that can be tolerated (Fod §6, eq. 7)."""

import math
from collections.abc import Sequence

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.motion import Motion
from primitive_learning.discovery.clustering import LEFTOVER, Assignment, ShapeClusters
from primitive_learning.discovery.codebook import cut_segment
from primitive_perception.segmentation.strokes import WATCHED

_MOST = 100  # clusters
_SAMPLES = 25


def clusters_within(
    shapes: Array, takes: Assignment, movements: Sequence[Motion], tolerance: float, seed: int
) -> Assignment:
    """The fewest clusters whose mean movements are within a tolerance of their members.

    Args:
        shapes: (movements, n) their `shape` vectors.
        takes: (movements,) as for `ShapeClusters`.
        movements: Their angles. The error is taken over the tracked joints, less the wrists.
        tolerance: Radians RMS.
        seed: The same seed gives the same result.

    Returns:
        (movements,) each one's cluster, or `LEFTOVER`.
    """
    seen = np.any([np.isfinite(each.select(WATCHED).angles[0]) for each in movements], axis=0)
    joints = [joint for joint, tracked in zip(WATCHED, seen, strict=True) if tracked]
    spans = ((each.select(joints), (each.times[0], each.times[-1])) for each in movements)
    segments = np.array([cut_segment(*span, _SAMPLES) for span in spans], dtype=np.float32)
    options = ShapeClusters(shapes, takes, min(_MOST, max(1, len(shapes) // 2)), seed)
    least = math.inf
    for count in range(1, options.most + 1):
        assignment = options.assign(count)
        clusters = [segments[assignment == label] for label in set(assignment) - {LEFTOVER}]
        if not clusters:
            return assignment
        variances = [members.var(axis=0).mean() for members in clusters]
        error = math.sqrt(np.average(variances, weights=[len(members) for members in clusters]))
        if error <= tolerance:
            return assignment
        least = min(least, error)
    raise InputError(
        f"{options.most} cluster(s), the most for {len(shapes)} movements, still leave an error of "
        f"{math.degrees(least):.1f}°; tolerate that much, or give --clusters instead"
    )
