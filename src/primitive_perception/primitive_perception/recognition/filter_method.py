"""The default method: evidence, the phase filter, matching and the event rule, in that order."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_core.library import Library
from primitive_core.primitive import Primitive
from primitive_perception.recognition.assessment import Assessor
from primitive_perception.recognition.distance import select
from primitive_perception.recognition.events import EventRule
from primitive_perception.recognition.evidence import PHASES, Processes, find_evidence
from primitive_perception.recognition.evidence_fit import fit_processes
from primitive_perception.recognition.limbs import WAIST, Limbs, limb_vectors
from primitive_perception.recognition.phase_filter import PhaseFilter, forward, new_filter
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
        self._processes, self._filter = fit_processes(library, limbs), new_filter(self.primitives)
        self.assessor = Assessor(library, limbs)
        self._model = limbs.gains, self._processes, self._filter, self.assessor.metric.selection
        self._rule = EventRule(library, limbs, self.assessor, early)
        self.restart()

    def restart(self) -> None:
        """Forget the stream so far."""
        self._processes.means[:], self._filter.masses[:] = np.nan, 0
        self.assessor.restart()
        self._rule.restart()
        self._proposer = Proposer([primitive.typical_duration for primitive in self.primitives])
        self._tick = -1

    def run(self, poses: Array) -> Iterator[tuple[Estimate, list[Decision | Ending]]]:
        """Take the next (ticks, joints) `poses`. Yields the belief and what happens at each."""
        for tick, estimate, proposal in self.propose(poses):
            yield estimate, self._rule.update(tick, proposal)

    def propose(self, poses: Array) -> Iterator[tuple[int, Estimate, Proposal | None]]:
        """As `run` on these `poses`, but stops before the rule: each tick's number and proposal."""
        vectors, peaks, posterior, leaders = _perceive(np.ascontiguousarray(poses), *self._model)
        self.assessor.extend(vectors, peaks)
        for n, leader in enumerate(leaders.tolist()):
            self._tick += 1
            estimate = Estimate(posterior[n, 0, 0], posterior[n, 0, 1], posterior[n, 0, 2])
            yield self._tick, estimate, self._proposer.update(self._tick, leader)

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


@kernel(nogil=True)
def _perceive(
    poses: Array,
    gains: Array,
    processes: Processes,
    state: PhaseFilter,
    selection: tuple[Array, NDArray[np.intp], NDArray[np.intp]],
) -> tuple[Array, Array, Array, Array]:
    """All that every tick needs, in one call.

    Returns:
        For each tick: the metric's vectors, each primitive's evidence at its best phase, the
        posterior as `forward` gives it, and the leader as `Proposer` takes it.
    """
    vectors = limb_vectors(poses, WAIST, gains)
    evidence = find_evidence(vectors, processes)
    peaks = np.zeros((len(poses), len(state.masses)), np.float32)
    leaders = np.empty((len(poses), 4))
    for tick in range(len(poses)):
        for n in range(peaks.shape[1]):
            for phase in range(PHASES):
                peaks[tick, n] = max(peaks[tick, n], evidence[tick, n, phase])
    posterior = forward(evidence, peaks, state)
    for tick in range(len(poses)):
        leaders[tick, 0] = best = posterior[tick, 1, 0].argmax()
        for field in range(3):
            leaders[tick, 1 + field] = posterior[tick, 1, field, best]
    return select(vectors, *selection), peaks, posterior, leaders
