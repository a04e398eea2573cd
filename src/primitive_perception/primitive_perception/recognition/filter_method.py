"""The default method: evidence, the phase filter, matching and the event rule, in that order."""

from collections.abc import Iterator

from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition.assessment import Assessor
from primitive_perception.recognition.events import EventRule
from primitive_perception.recognition.evidence import Evidence
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.phase_filter import PhaseFilter
from primitive_perception.recognition.prediction import Fit
from primitive_perception.recognition.proposals import Proposal, Proposer
from primitive_perception.recognition.results import Decision, Ending, Estimate

_CYCLES = 2  # the fewest that hold a whole cycle between two beats


class FilterMethod:
    """Recognises a library in a stream of ticks.

    Args:
        library: What to recognise.
        limbs: How poses are described.
        early: Decide as soon as possible, and not at the end.

    Attributes:
        primitives: The library's, as they are followed: a rhythmic one has two cycles, and loops.
        assessor: Finds the measures of a proposal.
    """

    def __init__(self, library: Library, limbs: Limbs, early: bool = True) -> None:
        self.primitives: tuple[Primitive, ...] = tuple(
            primitive.with_cycles(_CYCLES) if primitive.rhythm else primitive
            for primitive in library
        )
        library = Library(self.primitives, library.background)
        self._limbs, self._evidence = limbs, Evidence(library, limbs)
        self._filter, self.assessor = PhaseFilter(self.primitives), Assessor(library, limbs)
        self._rule = EventRule(library, limbs, self.assessor, early)
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        for stage in (self._evidence, self._filter, self.assessor, self._rule):
            stage.restart()
        self._proposer = Proposer([primitive.typical_duration for primitive in self.primitives])
        self._tick = -1

    def run(self, poses: Array) -> Iterator[tuple[Estimate, list[Decision | Ending]]]:
        """Take the next (ticks, joints) `poses`. Yields the belief and what happens at each."""
        for tick, estimate, proposal in self.propose(poses):
            yield estimate, self._rule.update(tick, proposal)

    def propose(self, poses: Array) -> Iterator[tuple[int, Estimate, Proposal | None]]:
        """As `run` on these `poses`, but stops before the rule: each tick's number and proposal."""
        vectors = self._limbs.vectors(poses)
        evidence = self._evidence.update(vectors)
        self.assessor.extend(vectors, evidence)
        posterior = self._filter.update(evidence)
        for n in range(len(poses)):
            self._tick += 1
            estimate = Estimate(posterior[n, 0, 0], posterior[n, 0, 1], posterior[n, 0, 2])
            yield self._tick, estimate, self._proposer.update(self._tick, posterior[n, 1])

    def close(self) -> list[Decision | Ending]:
        """End the movement under way, if there is one."""
        return self._rule.close(self._tick)

    def under_way(self, index: int, fit: Fit, time: float) -> float:
        """The share of a primitive's belief that is left at a time, given its fitted timing.

        The filter lags, and lingers in the last phase, so the fit knows the end better. But no fit
        knows how long a rhythmic bout will go on.

        Args:
            index: The primitive.
            fit: To the part seen.
            time: Seconds.
        """
        return 1.0 if self.primitives[index].rhythm else fit.under_way(time)
