"""The event rule, replayed on candidates that were found once. It takes a millisecond a pass.

It leaves out what the rule does to follow a rhythmic bout, so its figures are for fitting only.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from benchmarks.recognition_tasks import Task
from primitive_core.arrays import Array
from primitive_core.compiled import kernel
from primitive_learning.evaluation.scoring import GRACE
from primitive_perception.recognition.filter_method import FilterMethod
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.resampling import RATE
from primitive_perception.recognition.settings import RULE


class Candidates(NamedTuple):
    """Every candidate of every recording.

    Attributes:
        kinds: Of the tasks.
        recordings: (recordings, 3) each one's kind, labels and minutes.
        labels: (labels, 4) each one's recording, primitive, start and end, in ticks.
        rows: (candidates, 7) recording, primitive, tick, start, ticks left, typical ticks, whole.
        measures: (candidates, 2, measures) for deciding at the end, and early.
    """

    kinds: list[str]
    recordings: Array
    labels: Array
    rows: Array
    measures: Array


def find_candidates(tasks: Iterable[Task]) -> Candidates:
    kinds, recordings, labels, rows, measures, last = {}, [], [], [], [], None
    for kind, library, shown in tasks:
        if library is not last:
            method, last = FilterMethod(library, limbs := Limbs(library)), library
        ticks = [primitive.typical_duration * RATE for primitive in method.primitives]
        for recording in shown:
            motion, number = recording.motion.select(limbs.joints), len(recordings)
            known = [label for label in recording.labels if label.name in library]
            recordings.append(
                (kinds.setdefault(kind, len(kinds)), len(known), motion.duration / 60)
            )
            for *span, name in known:
                labels.append((number, library.names.index(name), *(span - motion.times[0]) * RATE))
            method.restart()
            poses = motion.resample(np.arange(*motion.times[[0, -1]], 1 / RATE)).angles
            for tick, _, proposal in method.propose(poses):
                for candidate in method.assessor.candidates(tick, proposal) if proposal else ():
                    typical = ticks[proposal.primitive]
                    late = (
                        proposal.phase >= RULE.late or method.primitives[proposal.primitive].rhythm
                    )
                    timing = tick, proposal.start, (1 - proposal.phase) * typical, typical
                    rows.append(
                        (number, candidate.primitive, *timing, bool(late and candidate.whole))
                    )
                    measures.append([candidate.measured(early) for early in (False, True)])
    return Candidates(list(kinds), *map(np.array, (recordings, labels, rows)), np.float32(measures))


class Outcome(NamedTuple):
    """The events of one pass, and figures for each kind of task."""

    events: Array
    hit: Array
    seen: Array
    kind: Array
    f1: Array
    found: Array
    fire: Array
    per_minute: Array


class Replay:
    """Plays one way of deciding, with any scores.

    Attributes:
        measures: (candidates, measures) of those that this way considers.
        rows: As in `Candidates`.
        label: (candidates,) the label that each could hit, or -1.
        seen: (candidates,) the share of that label that would have passed.
        kind: (candidates,) of its task.
        totals: For each kind, its labels, its recordings without any, and its minutes.
    """

    def __init__(self, candidates: Candidates, early: bool) -> None:
        self.early, self._labels, self.kinds = early, candidates.labels, candidates.kinds
        kept = np.flatnonzero(candidates.rows[:, -1] + early)
        self.rows, self.measures = candidates.rows[kept], candidates.measures[kept, int(early)]
        self._recording, primitive, tick, _, left = self.rows.T[:5]
        self._recording = self._recording.astype(int)
        self._decided = tick if early else tick + left + 2
        self._hits = np.full((len(kept), 2), -1)  # the labels that each could hit
        bounds = np.searchsorted(self._recording, np.arange(len(candidates.recordings) + 1))
        for label, (recording, name, start, end) in enumerate(self._labels):
            own = np.arange(*bounds[int(recording) : int(recording) + 2])
            during = (start <= self._decided[own]) & (self._decided[own] <= end + GRACE * RATE)
            own = own[during & (primitive[own] == name)]
            self._hits[own, np.where(self._hits[own, 0] < 0, 0, 1)] = label
        kinds, labels, minutes = candidates.recordings.T
        self._kinds, self._empty = kinds.astype(int), labels == 0
        self.totals = [
            np.bincount(self._kinds, each) + 1e-9 for each in (labels, self._empty, minutes)
        ]
        self.label, self.kind = self._hits[:, 0], self._kinds[self._recording]
        start, end = self._labels[self.label, 2:].T
        self.seen = (self._decided - start) / (end - start)

    def play(self, scores: Array) -> Outcome:
        rule = self.early, RULE.hold, RULE.overlap
        events, hits = _play(scores, self.rows, self._hits, len(self._labels), *rule)
        kind, (labels, empty, minutes) = self.kind[events], self.totals
        fired = np.unique(self._recording[events])
        found, count, wrong = (
            np.bincount(each, minlength=len(labels))
            for each in (kind[hits >= 0], kind, self._kinds[fired[self._empty[fired]]])
        )
        figures = 2 * found / (count + labels), found / labels, wrong / empty, count / minutes
        return Outcome(events, hits >= 0, self.seen[events], kind, *figures)


@kernel
def _play(scores, rows, hits, labels, early, hold, overlap):
    events, count, free, anchor = np.empty(len(rows), np.int64), 0, 0.0, 0.0
    for row in range(len(rows)):
        if scores[row] <= 0:
            continue
        recording, tick, start, left = rows[row, 0], rows[row, 2], rows[row, 3], rows[row, 4]
        last = events[count - 1] if count else 0
        if count and rows[last, 0] == recording:
            if (
                tick == rows[last, 2]
                if early
                else start < anchor and tick <= rows[last, 2] + rows[last, 4] + 3
            ):
                if scores[row] <= scores[last]:
                    continue
                count -= 1
            elif start + overlap * (tick - start) <= free:
                continue
        events[count], count, anchor = row, count + 1, (start + tick) / 2
        free = tick + hold * left if early else tick + left - (1 - hold) / 2 * rows[row, 5]
    taken, hit = np.zeros(labels, np.bool_), np.full(count, -1)
    for event in range(count):
        for label in hits[events[event]]:
            if label >= 0 and hit[event] < 0 and not taken[label]:
                taken[label], hit[event] = True, label
    return events[:count], hit
