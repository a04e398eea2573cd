"""Fod's experiment (§7) on any recordings: strokes, eigenmovements, clusters and their errors."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.eigenmovements import Eigenmovements
from primitive_core.motion import Motion
from primitive_learning.discovery.codebook import (
    COMPONENTS,
    Codebook,
    Span,
    components_within,
    cut_segment,
    restore_timing,
)
from primitive_perception.segmentation.strokes import segment

CLUSTERS = 30
LEAST_STROKES = 8
TABLE_COMPONENTS = (10, 20, 30, 40)
TABLE_CLUSTERS = (10, 20, 30, 100, 170)

_MOST_STROKES = 2000  # more are sampled
_TRAINING = 0.75
# The four angles of each limb. Fod's are the right arm's.
_LIMB_ANGLES = [
    human.PARTS[f"{side}_{limb}"][:4] for limb in ("arm", "leg") for side in human.SIDES
]


class ClusterRow(NamedTuple):
    """One row of Tables 2 and 3: mean squared errors on the training set, in rad²."""

    clustering: float
    total: float


@dataclass(frozen=True, eq=False)
class Study:
    """One method of segmentation, put through the experiment.

    Attributes:
        joints: The angles studied.
        spans: For each stretch, its strokes.
        time_covered: The share of the time that lies within strokes.
        path_covered: The share of the movement (∫√z dt) that does.
        training: (segments, samples, joints) three quarters of the strokes, drawn at random.
        test: The rest.
        basis: Every eigenmovement of the training set.
        codebook: Those kept, and the training set's clusters.
    """

    joints: tuple[str, ...]
    spans: list[list[Span]]
    time_covered: float
    path_covered: float
    training: Array
    test: Array
    basis: Eigenmovements
    codebook: Codebook
    seed: int

    def projection_table(self) -> dict[int, float]:
        """Table 1: the training set's mean squared error of projection, by components kept."""
        counts = sorted({*TABLE_COMPONENTS, len(self.codebook.basis)})
        return {n: self.basis.keep(n).dropped_variance for n in counts if n <= len(self.basis)}

    def cluster_table(self) -> dict[int, ClusterRow]:
        """Tables 2 and 3, by the number of clusters."""
        rows = {}
        for count in sorted({*TABLE_CLUSTERS, len(self.codebook.centres)}):
            if count <= len(self.training):
                codebook = Codebook.fit(self.training, self.codebook.basis, count, self.seed)
                errors = codebook.errors(self.training)
                rows[count] = ClusterRow(
                    float(errors.clustering.mean()), float(errors.total.mean())
                )
        return rows

    def reconstruct(self, motion: Motion, spans: Sequence[Span]) -> tuple[Motion, Motion]:
        """A recording rebuilt from its strokes, at its true timing.

        Args:
            motion: The filtered recording.
            spans: Each stroke's start and end, in seconds.

        Returns:
            The motion from the eigenmovements alone, and the motion from the clusters' centres.
        """
        motion = motion.select(self.joints)
        segments = np.array([cut_segment(motion, span) for span in spans])
        return (
            restore_timing(motion, spans, self.codebook.projected(segments)),
            restore_timing(motion, spans, self.codebook.clustered(segments)),
        )


def study(
    stretches: Sequence[Motion],
    method: str,
    joints: Sequence[str],
    *,
    components: int | None = None,
    tolerance: float | None = None,
    seed: int = 0,
) -> Study | None:
    """Run the experiment.

    Args:
        stretches: Filtered, unbroken motions.
        method: Of segmentation: "seg1" or "seg2".
        joints: The angles to study.
        components: Eigenmovements to keep. By default `COMPONENTS`; or, with a tolerance, so many
            that projection takes up a tenth of the squared error allowed.
        tolerance: Radians RMS. It sets the number of clusters, which is otherwise `CLUSTERS`.
        seed: The same seed gives the same result.

    Returns:
        None if there are fewer than `LEAST_STROKES` strokes.
    """
    spans = [[stroke[:2] for stroke in segment(each, method, joints)] for each in stretches]
    strokes = [(number, span) for number, found in enumerate(spans) for span in found]
    if len(strokes) < LEAST_STROKES:
        return None
    columns = [human.JOINTS.index(joint) for joint in joints]
    drawn = np.random.default_rng(seed).permutation(len(strokes))[:_MOST_STROKES]
    segments = np.array(
        [cut_segment(stretches[strokes[i][0]], strokes[i][1])[:, columns] for i in drawn]
    )
    training, test = np.split(segments, [round(_TRAINING * len(segments))])
    basis = Eigenmovements.fit(training)
    if tolerance is None:
        kept = basis.keep(components or COMPONENTS)
        codebook = Codebook.fit(training, kept, min(CLUSTERS, len(training) // 2), seed)
    else:
        kept = basis.keep(components or components_within(basis, tolerance / np.sqrt(10)))
        codebook = Codebook.within(training, kept, tolerance, seed)
    time, path = _coverage(stretches, spans, joints)
    return Study(tuple(joints), spans, time, path, training, test, basis, codebook, seed)


def busiest_limb(stretches: Sequence[Motion]) -> tuple[str, ...]:
    """The four angles of the arm or leg that moves the most.

    Args:
        stretches: Filtered, unbroken motions.
    """
    return max(_LIMB_ANGLES, key=lambda joints: sum(_travel(s, joints)[-1] for s in stretches))


def _coverage(
    stretches: Sequence[Motion], spans: Sequence[Sequence[Span]], joints: Sequence[str]
) -> tuple[float, float]:
    within, whole = np.zeros(2), np.zeros(2)
    for stretch, found in zip(stretches, spans, strict=True):
        travel, times = _travel(stretch, joints), np.reshape(found, (-1, 2))
        within += np.diff(times).sum(), np.diff(np.interp(times, stretch.times, travel)).sum()
        whole += stretch.duration, travel[-1]
    time, path = within / whole
    return float(time), float(path)


def _travel(motion: Motion, joints: Sequence[str]) -> Array:
    steps = np.diff(np.nan_to_num(motion.select(joints).angles), axis=0)
    return np.r_[0, np.cumsum(np.linalg.norm(steps, axis=1))]
