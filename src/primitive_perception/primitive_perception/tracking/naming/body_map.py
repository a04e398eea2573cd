"""Landmarks as weighted sums of a source's own points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from primitive_core import human
from primitive_core.arrays import Array, percentiles
from primitive_core.compiled import kernel

#: A point made of others: the weight of each, by its index. The weights add up to 1.
Blend = dict[int, float]

ARM = ("shoulder", "elbow", "wrist")
LEG = ("hip", "knee", "ankle")


@dataclass(frozen=True, eq=False)
class BodyMap:
    """One person among a source's points.

    Attributes:
        landmarks: The blend for each of `human.TRACKED` that the source has.
        fronts: Pairs of blends of which the first lies in front of the second, as toe and ankle.
        warnings: What had to be assumed.
        partial: The joints that were recognised of arms that are not whole, for a draft mapping.
    """

    landmarks: dict[str, Blend]
    fronts: list[tuple[Blend, Blend]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    partial: dict[str, Blend] = field(default_factory=dict)

    def sides_with(self, limb: Sequence[str]) -> list[str]:
        """The sides on which every landmark of `limb`, `ARM` or `LEG`, is known."""
        return [s for s in human.SIDES if all(f"{s}_{part}" in self.landmarks for part in limb)]

    def place(self, positions: Array, transform: Array | None = None, toes: bool = False) -> Array:
        """The landmarks in each frame.

        Args:
            positions: (frames, points, 3) the source's own points.
            transform: A 3×3 matrix that each landmark is multiplied by.
            toes: Give all of `human.TRACKED`.

        Returns:
            (frames, LANDMARKS or TRACKED, 3). NaN for one that is lacking.
        """
        placed = np.empty((len(positions), len(human.TRACKED), 3))
        matrix = np.eye(3) if transform is None else np.ascontiguousarray(transform)
        _place(np.ascontiguousarray(positions), self._terms, matrix, placed)
        return placed if toes else placed[:, : len(human.LANDMARKS)]

    @cached_property
    def _terms(self) -> Array:
        terms = [
            (row, point, weight)
            for row, landmark in enumerate(human.TRACKED)
            for point, weight in self.landmarks.get(landmark, {0: np.nan}).items()
        ]
        return np.array(terms, float)


def mean_of(points: Sequence[int]) -> Blend:
    """The blend that is the mean of these `points`, given by index."""
    return combine(*((1 / len(points), {point: 1.0}) for point in points))


def combine(*terms: tuple[float, Blend]) -> Blend:
    """The weighted sum of blends, each given with its factor."""
    total: Blend = {}
    for factor, blend in terms:
        for point, weight in blend.items():
            total[point] = total.get(point, 0.0) + factor * weight
    return total


def locate(blend: Blend, positions: Array) -> Array:
    """(frames, 3) where `blend` lies, given the (frames, points, 3) `positions`."""
    if [*blend.values()] == [1]:
        return positions[:, min(blend)].astype(float)
    return np.array([*blend.values()]) @ positions[:, [*blend]]


def lengths(vectors: Array) -> Array:
    """The lengths of those (frames, 3) `vectors` that are known."""
    values = np.sqrt(np.einsum("...i,...i", vectors, vectors))
    return values[np.isfinite(values)]


def typical_length(vectors: Array) -> float:
    """The median length of (frames, 3) `vectors`; NaN if none is known."""
    return float(percentiles(lengths(vectors), [50])[0])


@kernel
def _place(positions: Array, terms: Array, matrix: Array, placed: Array) -> None:
    for frame in range(len(positions)):
        placed[frame] = 0.0
        for term in range(len(terms)):
            row, point, weight = int(terms[term, 0]), int(terms[term, 1]), terms[term, 2]
            x = weight * positions[frame, point, 0]
            y = weight * positions[frame, point, 1]
            z = weight * positions[frame, point, 2]
            for axis in range(3):
                placed[frame, row, axis] += (
                    matrix[axis, 0] * x + matrix[axis, 1] * y + matrix[axis, 2] * z
                )
