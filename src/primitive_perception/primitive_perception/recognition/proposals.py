"""From the filter's belief to a proposal: which stretch of the stream may be a movement."""

from collections.abc import Sequence
from typing import NamedTuple

from primitive_perception.recognition.resampling import RATE

_LEAST_BELIEF = 0.03
_LONGEST_COAST, _GRACE = 1.0, 0.15  # seconds


class Proposal(NamedTuple):
    """A stretch that ends at the present tick.

    Attributes:
        primitive: The index of the one that the filter takes it for.
        start: The tick at which it began, which need not be whole.
        phase: How far along it is.
        belief: The filter's probability for it.
    """

    primitive: int
    start: float
    phase: float
    belief: float


class Proposer:
    """Proposes the filter's leader. If belief fades early, the stretch goes on to its expected end.

    Args:
        durations: Each primitive's typical seconds.
    """

    def __init__(self, durations: Sequence[float]) -> None:
        self._durations = durations
        self._last: Proposal | None = None
        self._until = 0.0

    def update(self, tick: int, leader: Sequence[float]) -> Proposal | None:
        """The proposal at the next tick, if any.

        Args:
            tick: Its number.
            leader: The index of the primitive that is most probably well under way, that
                probability, how far along it is, and the seconds since it began.
        """
        best, (belief, phase, age) = int(leader[0]), leader[1:]
        if belief >= _LEAST_BELIEF:
            start = max(tick - age * RATE, 0.0)
            left = min((1 - phase) * self._durations[best], _LONGEST_COAST)
            self._last, self._until = (
                Proposal(best, start, phase, belief),
                tick + (left + _GRACE) * RATE,
            )
        elif self._last and tick <= self._until:
            index, start, phase, _ = self._last
            self._last = Proposal(
                index, start, min(phase + 1 / (RATE * self._durations[index]), 1), 0
            )
        else:
            self._last = None
        return self._last
