"""A Bayesian forward filter over primitive, speed and phase.

It is Drumwright's intersection of phase intervals (§V) made probabilistic. Belief enters a
primitive from `none`, moves along its phases at one of several speeds, is weighed by the evidence
at every tick, and returns to `none` at the end.

    b(c, v, φ) ← L(c, φ) · [Σ_u T(v | u) · b(c, u, φ − u·Δt / D_c) + b(none) · entry(v, φ)]
    L(c, φ)    = ((e(c, φ) + floor) / (break-even + floor)) ^ power,    L(none) = 1

c is the primitive, D_c its typical duration, u and v speeds, φ the phase and e the evidence. In a
rhythmic primitive, half of the belief that passes the last beat goes back by one cycle.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.primitive import Primitive
from primitive_perception.recognition.evidence import PHASES
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.settings import FILTER

_STEPS = 4 * (PHASES - 1) + 1
_PHASES = np.linspace(0, 1, _STEPS)
_SPEEDS = 2.0 ** np.arange(-1.5, 2, 0.5)
_ALL, _AGED = range(2)  # the layers of the table: belief, and belief × age
_TINY = 1e-100  # keeps belief clear of denormal numbers, which are slow


class Posterior(NamedTuple):
    """The belief at each tick, over some range of phases.

    Attributes:
        probabilities: (ticks, primitives) that each is under way.
        phases: (ticks, primitives) how far along each is, if it is the one.
        ages: (ticks, primitives) seconds since it began, likewise.
    """

    probabilities: Array
    phases: Array
    ages: Array


class PhaseFilter:
    """Follows the evidence for each of `primitives` from tick to tick."""

    def __init__(self, primitives: Sequence[Primitive]) -> None:
        durations = np.array([max(p.typical_duration, 4 / RATE) for p in primitives])[:, None]
        self._advances = (_STEPS - 1) / RATE * _SPEEDS / durations
        entry = np.exp(-0.5 * (np.log2(_SPEEDS)[:, None] / FILTER.speed_spread) ** 2)
        entry = entry * np.exp(-_PHASES / FILTER.late_start) * (3 * FILTER.late_start > _PHASES)
        self._entry = entry * FILTER.start / entry.sum() / len(primitives)
        self._ages = durations * _PHASES
        self._power = FILTER.power / durations**0.4  # a slow movement's ticks say less each
        self._loops = np.array([_loop(primitive) for primitive in primitives])
        self._between = np.array(
            [np.interp(_PHASES, np.linspace(0, 1, PHASES), row) for row in np.eye(PHASES)]
        )
        begun = FILTER.begun <= _PHASES
        self._moments = np.column_stack([np.ones(_STEPS), _PHASES, begun, begun * _PHASES])
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        self._belief = np.zeros((len(self._advances), 2, len(_SPEEDS), _STEPS))

    def update(self, evidence: Array) -> tuple[Posterior, Posterior]:
        """Take the next ticks.

        Args:
            evidence: (ticks, primitives, PHASES) from `Evidence`.

        Returns:
            The posterior over all phases, and that over the phases past `FILTER.begun`.
        """
        odds = (evidence + FILTER.floor) / (FILTER.break_even + FILTER.floor)
        ratios = np.exp((self._power * np.log(odds)) @ self._between)
        model = self._advances, self._loops, self._entry, self._ages
        by_phase = _forward(self._belief, ratios, *model, FILTER.change, FILTER.give_up)
        moments = by_phase @ self._moments
        mass = moments[:, :, _ALL, ::2]
        phases, ages = moments[:, :, _ALL, 1::2] / mass, moments[:, :, _AGED, ::2] / mass
        return (
            Posterior(mass[..., 0], phases[..., 0], ages[..., 0]),
            Posterior(mass[..., 1], phases[..., 1], ages[..., 1]),
        )


def _loop(primitive: Primitive) -> tuple[int, int]:
    """The step of the last beat, and the steps in a cycle; 0 of them if there is no rhythm."""
    if (rhythm := primitive.rhythm) is None:
        return _STEPS - 1, 0
    last = min(round((rhythm.end - rhythm.period / 2) * (_STEPS - 1)), _STEPS - 2)
    return last, min(max(round(rhythm.period * (_STEPS - 1)), 1), last)


@kernel(nogil=True, fastmath=True)
def _forward(
    belief: Array,
    ratios: Array,
    advances: Array,
    loops: Array,
    entry: Array,
    ages: Array,
    change: float,
    give_up: float,
) -> Array:
    """Update the belief in place. Returns it summed over speeds: (ticks, primitives, 2, steps)."""
    count, layers, speeds, _ = belief.shape
    by_phase = np.zeros((len(ratios), count, layers, _STEPS))
    moved, entering = np.empty((speeds, _STEPS)), count * entry.sum()
    for tick in range(len(ratios)):
        under_way = 0.0
        for primitive in range(count):
            for layer in range(layers):
                table = belief[primitive, layer]
                _advance(
                    table, advances[primitive], loops[primitive, 0], loops[primitive, 1], moved
                )
                for speed in range(speeds):
                    slower, faster = max(speed - 1, 0), min(speed + 1, speeds - 1)
                    for step in range(_STEPS):
                        others = moved[slower, step] + moved[faster, step]
                        table[speed, step] = (1 - 2 * change) * moved[speed, step] + change * others
            for speed in range(speeds):
                for step in range(_STEPS):
                    under_way += belief[primitive, _ALL, speed, step]

        goes_on = min(1.0, (1 - give_up) / (under_way + 1e-9))
        none = 1 - goes_on * under_way
        total = none * (1 - entering)
        for primitive in range(count):
            table, sums = belief[primitive], by_phase[tick, primitive]
            for speed in range(speeds):
                for step in range(_STEPS):
                    old, new = goes_on * table[_ALL, speed, step], none * entry[speed, step]
                    aged = goes_on * table[_AGED, speed, step] + old / RATE
                    ratio = ratios[tick, primitive, step]
                    table[_AGED, speed, step] = (aged + new * ages[primitive, step]) * ratio + _TINY
                    table[_ALL, speed, step] = (old + new) * ratio + _TINY
                    sums[_AGED, step] += table[_AGED, speed, step]
                    sums[_ALL, step] += table[_ALL, speed, step]
            for step in range(_STEPS):
                total += sums[_ALL, step]
        scale = 1 / total
        for values in (belief.reshape(-1), by_phase[tick].reshape(-1)):
            for index in range(len(values)):
                values[index] *= scale
    return by_phase


@kernel(nogil=True, fastmath=True, inline="always")
def _advance(table: Array, advances: Array, beat: int, cycle: int, moved: Array) -> None:
    """Move (speeds, steps) belief along the phases by one tick, into `moved`."""
    for speed in range(len(table)):
        whole = int(advances[speed])
        rest = advances[speed] - whole
        for step in range(_STEPS):
            near = table[speed, step - whole] if step >= whole else 0.0
            far = table[speed, step - whole - 1] if step > whole else 0.0
            moved[speed, step] = near + rest * (far - near)
        if cycle:
            for step in range(beat + 1, min(beat + whole + 2, _STEPS)):
                passed = moved[speed, step]
                if step - whole > beat:  # the nearer of its two sources had passed already
                    passed = rest * table[speed, beat]
                moved[speed, step] -= passed / 2
                moved[speed, step - cycle] += passed / 2
