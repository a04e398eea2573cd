"""Joint positions over time, interpolated as ros2_control's trajectory controller does."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError

MAX_POINTS = 10_000
_HUGE = 1e6


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Cubic between its points, with efforts linear. Outside them it rests at the nearest.

    Attributes:
        times: (points,) seconds on the robot's clock, increasing.
        positions, velocities, efforts: (points, joints) in rad, rad/s and N·m.
    """

    times: Array
    positions: Array
    velocities: Array
    efforts: Array

    @classmethod
    def holding(cls, time: float, positions: Array) -> Trajectory:
        """A trajectory that rests at (joints,) `positions`, with its one point at `time`."""
        rest = np.zeros((1, len(positions)))
        return cls(np.array([time]), positions[None], rest, rest)

    def check(self) -> None:
        """Raise InputError unless the values are finite and the times increase."""
        if not 1 <= len(self.times) <= MAX_POINTS:
            raise InputError(f"a trajectory needs 1 to {MAX_POINTS} points")
        values = (self.positions, self.velocities, self.efforts)
        if not (np.isfinite(self.times).all() and all((abs(v) < _HUGE).all() for v in values)):
            raise InputError("a trajectory's values must be finite, and below a million")
        if (self.times[1:] - self.times[:-1] < 1e-6).any():
            raise InputError("a trajectory's times must increase")

    def at(self, times: Array) -> Trajectory:
        """The same movement, sampled at other (points,) `times` in seconds."""
        last = len(self.times) - 1
        inside = np.minimum(np.maximum(times, self.times[0]), self.times[last])
        after = np.minimum(self.times.searchsorted(inside, "right"), last)
        before = np.maximum(after - 1, 0)
        span = np.maximum(self.times[after] - self.times[before], 1e-9)[:, None]
        s = (inside - self.times[before])[:, None] / span
        start, v0, v1 = self.positions[before], self.velocities[before], self.velocities[after]
        slope = (self.positions[after] - start) / span
        cubic = v0 + v1 - 2 * slope
        square = slope - v0 - cubic
        moving = (abs(times - inside) < 1e-6)[:, None]
        efforts = self.efforts[before]
        return Trajectory(
            times,
            start + span * s * (v0 + s * (square + s * cubic)),
            (v0 + s * (2 * square + 3 * s * cubic)) * moving,
            efforts + s * (self.efforts[after] - efforts),
        )

    def columns(self, joints: Sequence[int] | np.ndarray) -> Trajectory:
        """The same movement of only some `joints`, given as indices or a mask."""
        values = (self.positions, self.velocities, self.efforts)
        return Trajectory(self.times, *(value[:, joints] for value in values))

    def then(self, later: Trajectory) -> Trajectory:
        """These points, followed by those of a `later` trajectory of the same joints."""
        fields = ("times", "positions", "velocities", "efforts")
        return Trajectory(*(np.concatenate([getattr(self, f), getattr(later, f)]) for f in fields))


def smooth_step(s: Array) -> Array:
    """From 0 to 1 over `s` in [0, 1], with least jerk. It is flat outside."""
    s = np.clip(s, 0, 1)
    return s**3 * (10 - 15 * s + 6 * s**2)
