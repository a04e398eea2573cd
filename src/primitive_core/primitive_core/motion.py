"""Movement over time, as joint angles (`Motion`) or as named points (`Points`)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from primitive_core.arrays import Array
from primitive_core.errors import InputError


class Label(NamedTuple):
    """What happens in a recording between two times, in seconds on its own axis."""

    start: float
    end: float
    name: str


@dataclass(frozen=True, eq=False)
class Motion:
    """Joint angles over time.

    Attributes:
        times: (frames,) seconds, increasing.
        joints: The name of each column.
        angles: (frames, joints) radians. NaN where a joint is not tracked.
    """

    times: Array
    joints: tuple[str, ...]
    angles: Array

    def __post_init__(self) -> None:
        _normalise(self, "joints", "angles", ())

    def __len__(self) -> int:
        return len(self.times)

    @property
    def duration(self) -> float:
        return float(self.times[-1] - self.times[0]) if len(self) else 0.0

    def select(self, joints: Sequence[str]) -> Motion:
        """The motion of these `joints`, in this order. One that it lacks is NaN."""
        if tuple(joints) == self.joints:
            return self
        return Motion(self.times, tuple(joints), arrange(self.angles, self.joints, joints))

    def between(self, start: float, end: float) -> Motion:
        """The frames from `start` to `end` seconds, both included."""
        frames = slice(
            np.searchsorted(self.times, start), np.searchsorted(self.times, end, "right")
        )
        return Motion(self.times[frames], self.joints, self.angles[frames])

    def resample(self, times: ArrayLike) -> Motion:
        """Linear interpolation at (frames,) `times` in seconds. Ends are held; gaps stay NaN."""
        times = np.asarray(times, dtype=float)
        columns = [np.interp(times, self.times, column) for column in self.angles.T]
        return Motion(times, self.joints, np.stack(columns, axis=1))


@dataclass(frozen=True, eq=False)
class Points:
    """Named 3D points over time.

    Attributes:
        times: (frames,) seconds, increasing.
        names: The name of each point.
        positions: (frames, names, 3) metres, z up. NaN where a point is not seen.
    """

    times: Array
    names: tuple[str, ...]
    positions: Array

    def __post_init__(self) -> None:
        _normalise(self, "names", "positions", (3,))

    def __len__(self) -> int:
        return len(self.times)

    def select(self, names: Sequence[str]) -> Points:
        """The points with these `names`, in this order. One that is lacking is NaN."""
        if tuple(names) == self.names:
            return self
        return Points(self.times, tuple(names), arrange(self.positions, self.names, names, axis=1))


def arrange(values: Array, names: Sequence[str], wanted: Sequence[str], axis: int = -1) -> Array:
    """Reorder an axis whose entries have names.

    Args:
        values: Any array.
        names: The name of each entry along the axis.
        wanted: The names to give, in order. One that is lacking gives NaN.
        axis: Which axis.
    """
    place = {name: index for index, name in enumerate(names)}
    source = np.moveaxis(values, axis, -1)
    result = np.full((*source.shape[:-1], len(wanted)), np.nan)
    found = [index for index, name in enumerate(wanted) if name in place]
    result[..., found] = source[..., [place[wanted[index]] for index in found]]
    return np.ascontiguousarray(np.moveaxis(result, -1, axis))


def _normalise(series: Motion | Points, names: str, values: str, tail: tuple[int, ...]) -> None:
    times = np.asarray(series.times, dtype=float)
    labels = tuple(getattr(series, names))
    table = np.asarray(getattr(series, values), dtype=float)
    if times.ndim != 1 or table.shape != (len(times), len(labels), *tail):
        expected = (times.size, len(labels), *tail)
        raise InputError(f"{values} has shape {table.shape}; times and {names} need {expected}")
    if not (np.isfinite(times).all() and (times[1:] > times[:-1]).all()):
        raise InputError("times must be finite and increase from frame to frame")
    for field, value in (("times", times), (names, labels), (values, table)):
        object.__setattr__(series, field, value)
