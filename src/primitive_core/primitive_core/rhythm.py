"""Rhythmic movement: a way in, a number of cycles, and a way out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from primitive_core.arrays import Array
from primitive_core.errors import InputError

MAX_CYCLES = 100


@dataclass(frozen=True)
class Rhythm:
    """Where the cycles of a rhythmic primitive lie. All are equally long in phase.

    The middle of a cycle is its beat: one end of the swing, such as the moment at which clapping
    hands meet. The movement repeats best from one beat to the next, since the outer halves of the
    first and last cycles merge with the way in and the way out.

    Attributes:
        start: The phase at which the way in ends and the first cycle begins.
        end: The phase at which the last cycle ends and the way out begins.
        cycles: How many cycles lie between them.
    """

    start: float
    end: float
    cycles: int

    def __post_init__(self) -> None:
        if not 0 <= self.start < self.end <= 1:
            raise InputError("a rhythm must start before it ends, at phases from 0 to 1")
        _check_cycles(self.cycles)
        for field, kind in (("start", float), ("end", float), ("cycles", int)):
            object.__setattr__(self, field, kind(getattr(self, field)))

    @property
    def period(self) -> float:
        """The length of one cycle, in phase."""
        return (self.end - self.start) / self.cycles

    @property
    def beats(self) -> Array:
        """(cycles,) the phase of the middle of each."""
        return self.start + self.period * (np.arange(self.cycles) + 0.5)

    def with_cycles(self, cycles: int) -> tuple[Rhythm, float]:
        """The rhythm of a longer or shorter bout at the same pace.

        Args:
            cycles: How many it has, from 1 to `MAX_CYCLES`.

        Returns:
            Its rhythm, and its duration as a multiple of this bout's.
        """
        _check_cycles(cycles)
        length = self.start + cycles * self.period + (1 - self.end)
        return Rhythm(self.start / length, 1 - (1 - self.end) / length, cycles), length

    def repeat(self, paths: Array, cycles: int, samples: int) -> Array:
        """Lengthen or shorten movements that have this rhythm, by splicing them at their beats.

        The way in up to the first beat, and the way out from the last, are kept. The cycles between
        beats are played in turn. A mismatch at a splice is spread over the half cycles beside it.

        Args:
            paths: (..., any number of samples, joints) radians at evenly spaced phases.
            cycles: How many the result has.
            samples: At how many evenly spaced phases to give it.

        Returns:
            (..., samples, joints) radians.
        """
        _, length = self.with_cycles(cycles)
        half, last = self.period / 2, 2 * self.cycles - 1
        inner = np.resize(np.arange(1, last) if last > 1 else [1, 0], 2 * cycles - 2)
        starts = self.start + half * np.r_[0, inner, last]  # of each half cycle, in `paths`

        elapsed = (np.linspace(0, length, samples) - self.start) / half  # in half cycles
        piece = np.clip(np.floor(elapsed).astype(int), 0, len(starts) - 1)
        within = elapsed - piece  # below 0 on the way in, and above 1 on the way out
        spliced = at_phases(paths, starts[piece] + half * within)

        jumps = at_phases(paths, starts[1:]) - at_phases(paths, starts[:-1] + half)
        none = np.zeros_like(jumps[..., :1, :])
        jumps = np.concatenate([none, jumps, none], axis=-2)
        ramp = (1 - np.cos(np.pi * np.clip(within, 0, 1)[:, None])) / 2
        return spliced + (ramp * jumps[..., piece + 1, :] - (1 - ramp) * jumps[..., piece, :]) / 2


def at_phases(values: Array, phases: Array) -> Array:
    """Interpolate linearly between samples. The ends are held.

    Args:
        values: (..., samples, n) at evenly spaced phases from 0 to 1.
        phases: (phases,) at which they are wanted.

    Returns:
        (..., phases, n).
    """
    position = np.clip(phases, 0, 1) * (values.shape[-2] - 1)
    below = np.minimum(position.astype(int), values.shape[-2] - 2)
    before, after = values[..., below, :], values[..., below + 1, :]
    return before + (position - below)[:, None] * (after - before)


def _check_cycles(cycles: int) -> None:
    if not (1 <= cycles <= MAX_CYCLES and cycles == int(cycles)):
        raise InputError(f"cycles must be a whole number from 1 to {MAX_CYCLES}, not {cycles}")
