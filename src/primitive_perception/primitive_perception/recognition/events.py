"""The event rule: when the phase filter's belief becomes a recognition event."""

import math

import numpy as np

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.results import Estimate
from primitive_perception.recognition.travel import Travel

_TOO_EARLY, _FAR_ENOUGH = 0.29, 0.44  # phases between which belief begins to count for an event
_DECISIVE = 0.6  # belief, so counted, that makes an event
_LEAD = (0.45, 0.8), (0.2, 0.0)  # at these phases, evidence must lead any rival's by so much
# The evidence needed. With more exemplars a stranger gives more, and more is asked.
_STRENGTH = (3, 6), (0.3, 0.37)
_SHARED = 0.15  # primitives that are alike split their evidence, so a rival's above this counts too
# More is needed where the limbs have only these shares of the exemplars' travel, or top speed.
_MORE_IF_SHORT = (0.4, 0.9), (0.4, 0.0)
_MORE_IF_SLOW = (0.2, 0.5, 1.0), (0.5, 0.08, 0.0)

# Confidence is logistic in the share by which recent evidence leads the best rival's, and in the
# number of exemplars.
_RECENT = 0.35  # the weight of the newest tick
_ODDS_BY_LEAD = 4.0
_ODDS_BY_EXEMPLARS = (1, 3, 10, 30), (-0.8, -0.1, 0.6, 1.3)

_FLOOR = 0.06


class EventRule:
    """Decides once belief is far enough along, and the evidence is strong and leads its rivals'.

    Args:
        library: What is recognised.
        limbs: How its poses are described.
        phases: (steps,) those at which the filter holds belief.
    """

    def __init__(self, library: Library, limbs: Limbs, phases: Array) -> None:
        self._travel = Travel(library, limbs)
        exemplars = [len(primitive.durations) for primitive in library]
        self._strength = np.interp(exemplars, *_STRENGTH)
        self._odds = np.interp(exemplars, *_ODDS_BY_EXEMPLARS)
        counts = np.clip((phases - _TOO_EARLY) / (_FAR_ENOUGH - _TOO_EARLY), 0, 1)
        self._moments = np.column_stack([counts, counts * phases])
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        self._travel.restart()
        self._recent = np.zeros(len(self._strength))

    def update(
        self, estimate: Estimate, unreported: Array, evidence: Array, vectors: Array
    ) -> Estimate:
        """The estimate, with the event that this tick decides, if any.

        Args:
            estimate: The filter's.
            unreported: (primitives, steps) the belief in movements begun since the last event.
            evidence: (primitives, phases) from `Evidence`.
            vectors: (vectors, 3) from `Limbs.vectors`.
        """
        self._travel.update(vectors)
        self._recent += _RECENT * (evidence.max(axis=1) - self._recent)
        moments = unreported @ self._moments
        best = int(moments[:, 0].argmax())
        belief, weighted_phase = moments[best]
        if belief < _DECISIVE:
            return estimate
        own, rival = self._recent[best], np.delete(self._recent, best).max(initial=0)
        spare = own + max(rival - _SHARED, 0) - self._strength[best]
        if spare < 0 or own - rival < np.interp(weighted_phase / belief, *_LEAD):
            return estimate
        travel, speed = self._travel.shares(best, estimate.phases[best], estimate.ages[best])
        if spare < np.interp(travel, *_MORE_IF_SHORT) + np.interp(speed, *_MORE_IF_SLOW):
            return estimate
        odds = self._odds[best] + _ODDS_BY_LEAD * (own - rival) / (own + _FLOOR)
        return estimate._replace(decided=best, confidence=1 / (1 + math.exp(-odds)))
