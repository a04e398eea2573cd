"""The default method: a Bayesian forward filter over primitive, speed and phase.

It is Drumwright's intersection of phase intervals (§V) made probabilistic. Belief enters a
primitive from `none`, moves along its phases at one of several speeds, is weighed by the evidence
at every tick, and returns to `none` at the end.
"""

import math

import numpy as np
from numba import njit

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_perception.recognition.evidence import PHASES, Evidence
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.results import Estimate
from primitive_perception.recognition.ticks import RATE

_STEPS = 4 * (PHASES - 1) + 1
_PHASES = np.linspace(0, 1, _STEPS)
_SPEEDS = 2.0 ** np.arange(-1.5, 2, 0.5)
_SPEED_SPREAD = 0.8  # octaves
_CHANGE = 0.15  # chance in a tick of going to the next speed up, and of going to the next down
_START = 0.03  # chance in a tick that a movement starts
_LATE_START = 0.1  # phase over which the chance of first being seen there falls by e
_LEAST_NONE = 1e-4

# The likelihood ratio against `none` is ((evidence + floor) / (break-even + floor)) ** power.
_BREAK_EVEN, _FLOOR, _POWER = 0.13, 0.05, 1.5
_RELATIVE = 0.0

_TOO_EARLY, _FAR_ENOUGH = 0.42, 0.57  # phases between which belief begins to count for an event
_DECISIVE = 0.6

# Confidence is logistic in the log of the recent evidence, and in its lead over the best rival's.
_RECENT = 0.2
_CALIBRATION = (2.0, 0.0, 0.0)

_ALL, _UNTOLD, _AGED = range(3)  # all belief; that which began after the last event; belief × age


class PhaseFilter:
    def __init__(self, library: Library, limbs: Limbs) -> None:
        self._evidence = evidence = Evidence(library, limbs)
        durations = np.maximum(evidence.durations, 4 / RATE)
        self._advances = (_STEPS - 1) / RATE * _SPEEDS / durations[:, None]
        entry = np.exp(-0.5 * (np.log2(_SPEEDS)[:, None] / _SPEED_SPREAD) ** 2)
        entry = entry * np.exp(-_PHASES / _LATE_START) * (_PHASES < 3 * _LATE_START)
        self._entry = entry * _START / entry.sum() / len(library)
        self._ages = durations[:, None] * _PHASES
        self._power = _POWER / np.sqrt(durations)[:, None]  # a slow movement's ticks say less each
        self._even = _BREAK_EVEN * np.clip(evidence.expected, 0.05, 1) ** _RELATIVE + _FLOOR
        self._between = np.array(
            [np.interp(_PHASES, np.linspace(0, 1, PHASES), row) for row in np.eye(PHASES)]
        )
        counts = np.clip((_PHASES - _TOO_EARLY) / (_FAR_ENOUGH - _TOO_EARLY), 0, 1)
        self._moments = np.column_stack([np.ones(_STEPS), _PHASES, counts, counts * _PHASES])
        self.restart()

    def restart(self) -> None:
        self._evidence.restart()
        self._belief = np.zeros((len(self._advances), 3, len(_SPEEDS), _STEPS))
        self._recent = np.zeros(len(self._advances))

    def step(self, pose: Array) -> Estimate:
        return self._weigh(self._evidence.update(pose[None])[0])

    def _weigh(self, evidence: Array) -> Estimate:
        evidence = np.maximum(evidence, 0)
        ratios = np.exp((self._power * np.log((evidence + _FLOOR) / self._even)) @ self._between)
        by_phase = _forward(self._belief, self._advances, self._entry, self._ages, ratios, _CHANGE)
        moments = by_phase @ self._moments
        probabilities = moments[:, _ALL, 0]
        phases, ages = (
            m / (probabilities + 1e-300) for m in (moments[:, _ALL, 1], moments[:, _AGED, 0])
        )
        self._recent += _RECENT * (evidence.max(axis=1) - self._recent)
        best = int(moments[:, _UNTOLD, 2].argmax())
        if moments[best, _UNTOLD, 2] < _DECISIVE:
            return Estimate(probabilities, phases, ages)
        self._belief[:, _UNTOLD] = 0
        return Estimate(probabilities, phases, ages, best, self._confidence(best))

    def _confidence(self, best: int) -> float:
        own, rival = self._recent[best], np.delete(self._recent, best).max(initial=0)
        self.last = (1, math.log(own + _FLOOR), (own - rival) / (own + _FLOOR))
        return 1 / (1 + math.exp(-np.dot(_CALIBRATION, self.last)))


@njit(cache=True, nogil=True, fastmath=True)
def _forward(
    belief: Array, advances: Array, entry: Array, ages: Array, ratios: Array, change: float
) -> Array:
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
                    kept = (1 - 2 * change) * moved[speed, step]
                    table[speed, step] = kept + change * (slower[step] + faster[step])
        under_way += belief[primitive, _ALL].sum()

    none = max(1 - under_way, _LEAST_NONE)
    by_phase = np.zeros((count, layers, steps))
    for primitive in range(count):
        every, untold, aged = belief[primitive, 0], belief[primitive, 1], belief[primitive, 2]
        for speed in range(speeds):
            for step in range(steps):
                ratio, new = ratios[primitive, step], none * entry[speed, step]
                older = aged[speed, step] + every[speed, step] / RATE
                aged[speed, step] = (older + new * ages[primitive, step]) * ratio + 1e-100
                every[speed, step] = (every[speed, step] + new) * ratio + 1e-100
                untold[speed, step] = (untold[speed, step] + new) * ratio + 1e-100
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
