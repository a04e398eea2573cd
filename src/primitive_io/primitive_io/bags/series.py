"""The skeleton frames of one person, gathered into a table."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_perception.tracking.skeletons.skeleton_frame import SkeletonFrame

MAX_NAMES = 1000
MAX_CELLS = 2**25  # frames × names: over two hours of 32 points at 120 Hz


class Series:
    """One person's frames. Names may come and go from one to the next.

    Args:
        person: The tracker's name or number for them.
    """

    def __init__(self, person: str) -> None:
        self.person = person
        self.stamps: list[float] = []
        self.recorded: list[float] = []
        self._columns: dict[str, int] = {}
        self._layouts: dict[tuple[str, ...], list[int]] = {}
        self._rows: list[tuple[list[int], Array]] = []

    def add(self, skeleton: SkeletonFrame, recorded: float) -> None:
        """Append a frame.

        Args:
            skeleton: Points (3,) or angles, by name.
            recorded: When the bag recorded it, in seconds.
        """
        names = tuple(skeleton.points)
        if names not in self._layouts:
            self._layouts[names] = [self._columns.setdefault(n, len(self._columns)) for n in names]
        self._rows.append((self._layouts[names], np.array(list(skeleton.points.values()), float)))
        self.stamps.append(skeleton.time)
        self.recorded.append(recorded)

    def table(self) -> tuple[tuple[str, ...], Array]:
        """The names, and (frames, names, 3) points or (frames, names) angles. NaN if left out."""
        shape = len(self._rows), len(self._columns)
        if shape[1] > MAX_NAMES or shape[0] * shape[1] > MAX_CELLS:
            raise InputError(
                f"{shape[0]} frames of {shape[1]} names; the limits are {MAX_NAMES} names, "
                f"and {MAX_CELLS} for the two multiplied"
            )
        if len({values.ndim for _, values in self._rows}) > 1:
            raise InputError("the topic mixes REP 155 joints with others")
        table = np.full(shape + self._rows[0][1].shape[1:], np.nan)
        for row, (columns, values) in zip(table, self._rows, strict=True):
            row[columns] = values
        return tuple(self._columns), table

    def skeletons(self) -> list[tuple[SkeletonFrame, float]]:
        """Each frame, with the time in seconds at which it was recorded."""
        names = list(self._columns)
        return [
            (
                SkeletonFrame(stamp, self.person, {names[c]: v for c, v in zip(*row, strict=True)}),
                time,
            )
            for stamp, time, row in zip(self.stamps, self.recorded, self._rows, strict=True)
        ]


def one_person(people: Sequence[Series], person: str | None) -> Series:
    """Choose the person to read.

    A tracker gives a new number to someone who returns, so people in turn count as one.

    Args:
        people: Everyone on a topic.
        person: The name that the user gave, if any.
    """
    names = [series.person for series in people]
    if person and any(names):
        if person not in names:
            raise unknown_name("person", person, names)
        return people[names.index(person)]
    first, *later = ordered = sorted(people, key=lambda series: series.recorded[0])
    if any(after.recorded[0] <= before.recorded[-1] for before, after in pairwise(ordered)):
        listed = ", ".join(map(repr, names[:20]))
        raise InputError(f"holds several people at once; choose with --person: {listed}")
    for series in later:
        for skeleton, recorded in series.skeletons():
            first.add(skeleton, recorded)
    return first
