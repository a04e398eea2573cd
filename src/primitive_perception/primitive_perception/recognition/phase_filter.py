"""The default method: a Bayesian forward filter over primitive, speed and phase.

It is Drumwright's intersection of phase intervals (§V) made probabilistic. Belief enters a
primitive from `none`, moves along its phases at one of several speeds, is weighed by the evidence
at every tick, and returns to `none` at the end.

    b(c, v, φ) ← L(c, φ) · [Σ_u T(v | u) · b(c, u, φ − u·Δt / D_c) + b(none) · entry(v, φ)]
    L(c, φ)    = ((e(c, φ) + floor) / (break-even + floor)) ^ power,    L(none) = 1

c is the primitive, D_c its typical duration, u and v speeds, φ the phase and e the evidence.
"""

import numpy as np

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_perception.recognition.events import EventRule
from primitive_perception.recognition.evidence import PHASES, Evidence
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.prediction import Fit
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.results import Estimate

_STEPS = 4 * (PHASES - 1) + 1
_PHASES = np.linspace(0, 1, _STEPS)
_SPEEDS = 2.0 ** np.arange(-1.5, 2, 0.5)
_SPEED_SPREAD = 0.8  # octaves
_CHANGE = 0.08  # chance in a tick of going to the next speed up, and of going to the next down
_START = 0.03  # chance in a tick that a movement starts
_LATE_START = 0.06  # phase over which the chance of first being seen there falls by e
_LEAST_NONE = 0.15  # chance in a tick that even a certain movement is given up

# The likelihood ratio against `none` is ((evidence + floor) / (break-even + floor)) ** power.
_BREAK_EVEN, _FLOOR, _POWER = 0.13, 0.06, 1.6

_ALL, _UNREPORTED, _AGED = range(3)  # all belief; that begun since the last event; belief × age


class PhaseFilter:
    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._evidence = evidence = Evidence(library, limbs)
        self._limbs, self._rule = limbs, EventRule(library, limbs, _PHASES)
        durations = np.maximum(evidence.durations, 4 / RATE)
        self._advances = (_STEPS - 1) / RATE * _SPEEDS / durations[:, None]
        entry = np.exp(-0.5 * (np.log2(_SPEEDS)[:, None] / _SPEED_SPREAD) ** 2)
        entry = entry * np.exp(-_PHASES / _LATE_START) * (_PHASES < 3 * _LATE_START)
        self._entry = entry * _START / entry.sum() / len(library)
        self._ages = durations[:, None] * _PHASES
        self._power = _POWER / durations[:, None] ** 0.4  # a slow movement's ticks say less each
        self._between = np.array(
            [np.interp(_PHASES, np.linspace(0, 1, PHASES), row) for row in np.eye(PHASES)]
        )
        self._moments = np.column_stack([np.ones(_STEPS), _PHASES])
        self.restart()

    def restart(self) -> None:
        self._evidence.restart()
        self._rule.restart()
        self._belief = np.zeros((len(self._advances), 3, len(_SPEEDS), _STEPS))

    def step(self, pose: Array) -> Estimate:
        """Take the (joints,) pose at the next tick."""
        vectors = self._limbs.vectors(pose)
        evidence = np.maximum(self._evidence.update(vectors), 0)
        log_ratios = self._power * np.log((evidence + _FLOOR) / (_BREAK_EVEN + _FLOOR))
        ratios = np.exp(log_ratios @ self._between)
        by_phase = _forward(self._belief, self._advances, self._entry, self._ages, ratios)
        moments = by_phase @ self._moments
        probabilities = moments[:, _ALL, 0]
        phases, ages = (
            m / (probabilities + 1e-300) for m in (moments[:, _ALL, 1], moments[:, _AGED, 0])
        )
        estimate = Estimate(probabilities, phases, ages)
        estimate = self._rule.update(estimate, by_phase[:, _UNREPORTED], evidence, vectors)
        if estimate.decided is not None:
            self._belief[:, _UNREPORTED] = 0
        return estimate

    def under_way(self, fit: Fit, time: float) -> float:
        """The share of the leader's belief that is left at `time`, given its fitted timing.

        The filter lags, and lingers in the last phase, so the fit knows the end better.
        """
        return fit.under_way(time)


@kernel(nogil=True, fastmath=True)
def _forward(belief: Array, advances: Array, entry: Array, ages: Array, ratios: Array) -> Array:
    """One tick, in place. Returns the belief summed over speeds: (primitives, 3, steps)."""
    count, layers, speeds, steps = belief.shape
    moved, under_way = np.empty((speeds, steps)), 0.0
    for primitive in range(count):
        for layer in range(layers):
            table = belief[primitive, layer]
            for speed in range(speeds):
                whole = int(advances[primitive, speed])
                rest = advances[primitive, speed] - whole
                for step in range(steps):
                    near = table[speed, step - whole] if step >= whole else 0.0
                    far = table[speed, step - whole - 1] if step > whole else 0.0
                    moved[speed, step] = near + rest * (far - near)
            for speed in range(speeds):
                slower, faster = moved[max(speed - 1, 0)], moved[min(speed + 1, speeds - 1)]
                for step in range(steps):
                    kept = (1 - 2 * _CHANGE) * moved[speed, step]
                    table[speed, step] = kept + _CHANGE * (slower[step] + faster[step])
        under_way += belief[primitive, _ALL].sum()

    goes_on = min(1.0, (1 - _LEAST_NONE) / (under_way + 1e-9))
    none = 1 - goes_on * under_way
    by_phase = np.zeros((count, layers, steps))
    for primitive in range(count):
        every, unreported, aged = (
            belief[primitive, _ALL],
            belief[primitive, _UNREPORTED],
            belief[primitive, _AGED],
        )
        for speed in range(speeds):
            for step in range(steps):
                ratio, new = goes_on * ratios[primitive, step], none * entry[speed, step] / goes_on
                older = aged[speed, step] + every[speed, step] / RATE
                aged[speed, step] = (older + new * ages[primitive, step]) * ratio + 1e-100
                every[speed, step] = (every[speed, step] + new) * ratio + 1e-100
                unreported[speed, step] = (unreported[speed, step] + new) * ratio + 1e-100
            for layer in range(layers):
                for step in range(steps):
                    by_phase[primitive, layer, step] += belief[primitive, layer, speed, step]
    total = none * (1 - count * entry.sum())
    for primitive in range(count):
        total += by_phase[primitive, _ALL].sum()
    for table in (belief.reshape(-1), by_phase.reshape(-1)):
        for index in range(len(table)):
            table[index] /= total
    return by_phase
