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
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.primitive import Primitive
from primitive_perception.recognition.evidence import PHASES
from primitive_perception.recognition.mismatch import exp2, log2
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.settings import FILTER

_STEPS = 4 * (PHASES - 1) + 1
_WIDTH = 32  # the steps, padded to a whole number of vector registers
_PHASES = np.arange(_WIDTH) / (_STEPS - 1)
_REAL = (_PHASES <= 1).astype(np.float32)
_KNOTS = np.linspace(0, 1, PHASES)[:, None]  # of the evidence, which is interpolated
_BETWEEN = np.maximum(1 - np.abs(_PHASES - _KNOTS) * (PHASES - 1), 0).astype(np.float32)
_SPEEDS = 2.0 ** np.arange(-1.5, 2, 0.5)
_ALL, _AGED = range(2)  # the layers of the table: belief, and belief × age
_TINY = np.float32(1e-20)  # keeps belief clear of denormal numbers, which are slow
_DORMANT_BELIEF, _DORMANT_EVIDENCE = 1e-3, FILTER.break_even / 2
_CHANGE, _TICK = np.float32(FILTER.change), np.float32(1 / RATE)
_GIVE_UP, _FLOOR, _EVEN = FILTER.give_up, FILTER.floor, FILTER.break_even + FILTER.floor
_PARTS = np.array([_REAL, _REAL * (FILTER.begun <= _PHASES)])  # all the steps, and the later ones
_PARTS_PHASES = (_PARTS * _PHASES).astype(np.float32)


class PhaseFilter(NamedTuple):
    """The filter's model and its belief.

    Attributes:
        tables: (primitives, 2, speeds, 2 × width) each primitive's belief, over its mass, and that
            times the age. Zeros come before the steps, so a row is moved with no test for its edge.
        masses: (primitives,) the belief in each; 0 if it is skipped.
        power: (primitives,) of the likelihood ratio.
        advances: (primitives, speeds) steps a tick.
        loops: (primitives, 2) the step of the last beat, and the steps in a cycle.
        entry: (speeds, width) the share of `none` that enters a primitive.
        ages: (primitives, width) the seconds that belief has behind it when it enters.
    """

    tables: Array
    masses: Array
    power: Array
    advances: Array
    loops: NDArray[np.intp]
    entry: Array
    ages: Array


def new_filter(primitives: Sequence[Primitive]) -> PhaseFilter:
    """A filter that believes in none of these `primitives`."""
    durations = np.array([max(p.typical_duration, 4 / RATE) for p in primitives])[:, None]
    entry = np.exp(-0.5 * (np.log2(_SPEEDS)[:, None] / FILTER.speed_spread) ** 2)
    entry = entry * np.exp(-_PHASES / FILTER.late_start) * (3 * FILTER.late_start > _PHASES)
    return PhaseFilter(
        tables=np.zeros((len(primitives), 2, len(_SPEEDS), 2 * _WIDTH), np.float32),
        masses=np.zeros(len(primitives)),
        power=FILTER.power / durations[:, 0] ** 0.4,  # a slow movement's ticks say less each
        advances=(_STEPS - 1) / RATE * _SPEEDS / durations,
        loops=np.array([_loop(primitive) for primitive in primitives]),
        entry=(entry * FILTER.start / entry.sum() / len(primitives)).astype(np.float32),
        ages=(durations * _PHASES).astype(np.float32),
    )


def _loop(primitive: Primitive) -> tuple[int, int]:
    """The step of the last beat, and the steps in a cycle; 0 of them if there is no rhythm."""
    if (rhythm := primitive.rhythm) is None:
        return _STEPS - 1, 0
    last = min(round((rhythm.end - rhythm.period / 2) * (_STEPS - 1)), _STEPS - 2)
    return last, min(max(round(rhythm.period * (_STEPS - 1)), 1), last)


@kernel(nogil=True, fastmath=True, error_model="numpy")
def forward(evidence: Array, peaks: Array, state: PhaseFilter) -> Array:
    """Take the next ticks.

    Args:
        evidence: (ticks, primitives, PHASES).
        peaks: (ticks, primitives) the most at any phase.
        state: Its belief is updated in place.

    Returns:
        (ticks, 2, 3, primitives) the posterior over all phases, and that over the phases past
        `FILTER.begun`. Each has the probabilities, phases and ages of an `Estimate`.
    """
    tables, masses, power, advances, loops, entry, ages = state
    count, posterior = len(masses), np.zeros((len(evidence), 2, 3, len(masses)))
    moved, ratios = np.empty(entry.shape, np.float32), np.empty(entry.shape[1], np.float32)
    sums, entering = np.empty((2, len(ratios)), np.float32), count * entry.sum()
    for tick in range(len(evidence)):
        under_way = 0.0
        for n in range(count):
            for layer in range(2 if masses[n] else 0):
                left = _advance(tables[n, layer], advances[n], loops[n, 0], loops[n, 1], moved)
                under_way += masses[n] * left * (layer == _ALL)
        goes_on = min(1.0, (1 - _GIVE_UP) / (under_way + 1e-9))
        none = 1 - goes_on * under_way
        total = none * (1 - entering)
        for n in range(count):
            if masses[n] < _DORMANT_BELIEF and peaks[tick, n] < _DORMANT_EVIDENCE:
                masses[n] = 0
                continue
            _ratios(evidence[tick, n], power[n], ratios)
            _weigh(tables[n], goes_on * masses[n], none, entry, ages[n], ratios, sums)
            for part in range(2):
                mass = phase = age = np.float32(0)
                for step in range(len(ratios)):
                    mass += sums[_ALL, step] * _PARTS[part, step]
                    phase += sums[_ALL, step] * _PARTS_PHASES[part, step]
                    age += sums[_AGED, step] * _PARTS[part, step]
                posterior[tick, part, 0, n] = mass
                posterior[tick, part, 1, n], posterior[tick, part, 2, n] = phase / mass, age / mass
            masses[n] = posterior[tick, 0, 0, n]
            total += masses[n]
            table, scale = tables[n].reshape(-1), np.float32(1 / masses[n])
            for index in range(len(table)):
                table[index] *= scale
        for n in range(count):
            masses[n] /= total
            posterior[tick, 0, 0, n] /= total
            posterior[tick, 1, 0, n] /= total
    return posterior


@kernel(nogil=True, fastmath=True)
def _ratios(evidence: Array, power: float, ratios: Array) -> None:
    """Fill in L at every step. It is interpolated geometrically between the evidence's phases."""
    for step in range(len(ratios)):
        ratios[step] = 0
    for phase in range(PHASES):
        bits = np.float32(power * log2(np.float32((evidence[phase] + _FLOOR) / _EVEN)))
        for step in range(len(ratios)):
            ratios[step] += bits * _BETWEEN[phase, step]
    for step in range(len(ratios)):
        ratios[step] = exp2(ratios[step]) * _REAL[step]


@kernel(nogil=True, fastmath=True)
def _weigh(
    table: Array, kept: float, none: float, entry: Array, ages: Array, ratios: Array, sums: Array
) -> None:
    """Let belief enter a primitive's table, and weigh it. `sums` gets its sums over the speeds."""
    old, new = np.float32(kept), np.float32(none)
    for step in range(len(ratios)):
        sums[_ALL, step] = sums[_AGED, step] = 0
    for speed in range(len(entry)):
        for step in range(len(ratios)):
            stays, enters = old * table[_ALL, speed, _WIDTH + step], new * entry[speed, step]
            aged = old * table[_AGED, speed, _WIDTH + step] + stays * _TICK + enters * ages[step]
            table[_AGED, speed, _WIDTH + step] = aged * ratios[step] + _TINY
            table[_ALL, speed, _WIDTH + step] = (stays + enters) * ratios[step] + _TINY
        for layer in range(2):
            for step in range(len(ratios)):
                sums[layer, step] += table[layer, speed, _WIDTH + step]


@kernel(nogil=True, fastmath=True)
def _advance(table: Array, advances: Array, beat: int, cycle: int, moved: Array) -> np.float32:
    """Move belief along the phases by one tick, and between the speeds. Returns what is left."""
    for speed in range(len(table)):
        whole = int(advances[speed])
        rest, first = np.float32(advances[speed] - whole), np.uint64(_WIDTH - whole - 1)
        for step in range(moved.shape[1]):
            far = table[speed, first + np.uint64(step)]
            near = table[speed, first + np.uint64(step + 1)]
            moved[speed, step] = near + rest * (far - near)
        if cycle:
            for step in range(beat + 1, min(beat + whole + 2, _STEPS)):
                passed = moved[speed, step]
                if step - whole > beat:  # the nearer of its two sources had passed already
                    passed = rest * table[speed, _WIDTH + beat]
                moved[speed, step] -= passed / 2
                moved[speed, step - cycle] += passed / 2
    left = np.float32(0)
    for speed in range(len(table)):
        slower, faster = max(speed - 1, 0), min(speed + 1, len(table) - 1)
        for step in range(moved.shape[1]):
            own = moved[speed, step]
            others = moved[slower, step] + moved[faster, step]
            table[speed, _WIDTH + step] = own + _CHANGE * (others - own - own)
            left += own * _REAL[step]
    return left
