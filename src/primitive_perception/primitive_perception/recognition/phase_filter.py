"""A Bayesian forward filter over primitive, speed and phase.

It is Drumwright's intersection of phase intervals (§V) made probabilistic. Belief enters a
primitive from `none`, moves along its phases at one of several speeds, is weighed by the evidence
at every tick, and returns to `none` at the end.

    b(c, v, φ) ← L(c, φ) · [Σ_u T(v | u) · b(c, u, φ − u·Δt / D_c) + b(none) · entry(v, φ)]
    L(c, φ)    = ((e(c, φ) + floor) / (break-even + floor)) ^ power,    L(none) = 1

c is the primitive, D_c its typical duration, u and v speeds, φ the phase and e the evidence. In a
rhythmic primitive, half of the belief that passes the last beat goes back by one cycle. A
primitive that has next to no belief and no evidence is skipped.
"""

from collections.abc import Sequence

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.primitive import Primitive
from primitive_perception.recognition.evidence import PHASES
from primitive_perception.recognition.mismatch import exp2, log2
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.settings import FILTER

_STEPS = 4 * (PHASES - 1) + 1
_PHASES = np.linspace(0, 1, _STEPS)
_SPEEDS = 2.0 ** np.arange(-1.5, 2, 0.5)
_ALL, _AGED = range(2)  # the layers of the table: belief, and belief × age
_TINY = np.float32(1e-20)  # keeps belief clear of denormal numbers, which are slow
_DORMANT_BELIEF, _DORMANT_EVIDENCE = 1e-3, FILTER.break_even / 2
_CHANGE, _TICK = np.float32(FILTER.change), np.float32(1 / RATE)
_GIVE_UP, _FLOOR, _EVEN = FILTER.give_up, FILTER.floor, FILTER.break_even + FILTER.floor
_BEGUN = int(np.searchsorted(_PHASES, FILTER.begun))


class PhaseFilter:
    """Follows the evidence for each of `primitives` from tick to tick."""

    def __init__(self, primitives: Sequence[Primitive]) -> None:
        durations = np.array([max(p.typical_duration, 4 / RATE) for p in primitives])[:, None]
        self._advances = (_STEPS - 1) / RATE * _SPEEDS / durations
        entry = np.exp(-0.5 * (np.log2(_SPEEDS)[:, None] / FILTER.speed_spread) ** 2)
        entry = entry * np.exp(-_PHASES / FILTER.late_start) * (3 * FILTER.late_start > _PHASES)
        self._entry = (entry * FILTER.start / entry.sum() / len(primitives)).astype(np.float32)
        self._ages = (durations * _PHASES).astype(np.float32)
        self._power = FILTER.power / durations[:, 0] ** 0.4  # a slow movement's ticks say less each
        self._loops = np.array([_loop(primitive) for primitive in primitives])
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        self._belief = np.zeros((len(self._advances), 2, len(_SPEEDS), _STEPS), np.float32)
        self._masses = np.zeros(len(self._advances))

    def update(self, evidence: Array) -> Array:
        """Take the next ticks.

        Args:
            evidence: (ticks, primitives, PHASES) from `Evidence`.

        Returns:
            (ticks, 2, 3, primitives) the posterior over all phases, and that over the phases past
            `FILTER.begun`. Each has the probabilities, phases and ages of an `Estimate`.
        """
        model = self._power, self._advances, self._loops, self._entry, self._ages
        return _forward(self._belief, self._masses, evidence, *model)


def _loop(primitive: Primitive) -> tuple[int, int]:
    """The step of the last beat, and the steps in a cycle; 0 of them if there is no rhythm."""
    if (rhythm := primitive.rhythm) is None:
        return _STEPS - 1, 0
    last = min(round((rhythm.end - rhythm.period / 2) * (_STEPS - 1)), _STEPS - 2)
    return last, min(max(round(rhythm.period * (_STEPS - 1)), 1), last)


@kernel(nogil=True, fastmath=True)
def _forward(
    belief: Array,
    masses: Array,
    evidence: Array,
    power: Array,
    advances: Array,
    loops: Array,
    entry: Array,
    ages: Array,
) -> Array:
    """Update the belief in place. Each primitive's table sums to 1 times its one of `masses`."""
    count, posterior = len(belief), np.zeros((len(evidence), 2, 3, len(belief)))
    moved, ratios = np.empty(entry.shape, np.float32), np.empty(_STEPS, np.float32)
    sums, entering = np.empty((2, _STEPS), np.float32), count * entry.sum()
    for tick in range(len(evidence)):
        under_way = 0.0
        for n in range(count):
            if masses[n]:
                _advance(belief[n, _ALL], advances[n], loops[n, 0], loops[n, 1], moved)
                _advance(belief[n, _AGED], advances[n], loops[n, 0], loops[n, 1], moved)
                under_way += masses[n] * belief[n, _ALL].sum()
        goes_on = min(1.0, (1 - _GIVE_UP) / (under_way + 1e-9))
        none = 1 - goes_on * under_way
        total = none * (1 - entering)
        for n in range(count):
            if masses[n] < _DORMANT_BELIEF and evidence[tick, n].max() < _DORMANT_EVIDENCE:
                masses[n] = 0
                continue
            _ratios(evidence[tick, n], power[n], ratios)
            _weigh(belief[n], goes_on * masses[n], none, entry, ages[n], ratios, sums)
            for part, first in enumerate((0, _BEGUN)):
                mass = phase = age = 0.0
                for step in range(first, _STEPS):
                    mass, age = mass + sums[_ALL, step], age + sums[_AGED, step]
                    phase += sums[_ALL, step] * _PHASES[step]
                found = posterior[tick, part]
                found[0, n], found[1, n], found[2, n] = mass, phase / mass, age / mass
            masses[n] = posterior[tick, 0, 0, n]
            total += masses[n]
            table, scale = belief[n].reshape(-1), np.float32(1 / masses[n])
            for index in range(len(table)):
                table[index] *= scale
        for n in range(count):
            masses[n] /= total
            posterior[tick, 0, 0, n] /= total
            posterior[tick, 1, 0, n] /= total
    return posterior


@kernel(nogil=True, fastmath=True, inline="always")
def _ratios(evidence: Array, power: float, ratios: Array) -> None:
    """Fill in L at every step. It is interpolated geometrically between the evidence's phases."""
    between = (_STEPS - 1) // (PHASES - 1)
    for step in range(_STEPS):
        below = min(step // between, PHASES - 2)
        low = log2(np.float32((evidence[below] + _FLOOR) / _EVEN))
        high = log2(np.float32((evidence[below + 1] + _FLOOR) / _EVEN))
        ratios[step] = exp2(np.float32(power * (low + (step / between - below) * (high - low))))


@kernel(nogil=True, fastmath=True, inline="always")
def _weigh(
    table: Array, kept: float, none: float, entry: Array, ages: Array, ratios: Array, sums: Array
) -> None:
    """Let belief enter a primitive's table, and weigh it. `sums` gets its sums over the speeds."""
    old, new = np.float32(kept), np.float32(none)
    sums[:] = 0
    for speed in range(len(entry)):
        for step in range(_STEPS):
            stays, enters = old * table[_ALL, speed, step], new * entry[speed, step]
            aged = old * table[_AGED, speed, step] + stays * _TICK + enters * ages[step]
            table[_AGED, speed, step] = aged * ratios[step] + _TINY
            table[_ALL, speed, step] = (stays + enters) * ratios[step] + _TINY
        for step in range(_STEPS):
            sums[_AGED, step] += table[_AGED, speed, step]
            sums[_ALL, step] += table[_ALL, speed, step]


@kernel(nogil=True, fastmath=True, inline="always")
def _advance(table: Array, advances: Array, beat: int, cycle: int, moved: Array) -> None:
    """Move (speeds, steps) belief along the phases by one tick, and between the speeds."""
    for speed in range(len(table)):
        whole = int(advances[speed])
        rest = np.float32(advances[speed] - whole)
        for step in range(whole):
            moved[speed, step] = 0
        moved[speed, whole] = table[speed, 0] - rest * table[speed, 0]
        for step in range(_STEPS - whole - 1):
            near, far = table[speed, step + 1], table[speed, step]
            moved[speed, np.uint64(step + whole + 1)] = near + rest * (far - near)
        if cycle:
            for step in range(beat + 1, min(beat + whole + 2, _STEPS)):
                passed = moved[speed, step]
                if step - whole > beat:  # the nearer of its two sources had passed already
                    passed = rest * table[speed, beat]
                moved[speed, step] -= passed / 2
                moved[speed, step - cycle] += passed / 2
    for speed in range(len(table)):
        slower, faster = max(speed - 1, 0), min(speed + 1, len(table) - 1)
        for step in range(_STEPS):
            own = moved[speed, step]
            table[speed, step] = own + _CHANGE * (
                moved[slower, step] + moved[faster, step] - own - own
            )
