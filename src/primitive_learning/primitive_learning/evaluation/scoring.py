"""Scoring recognition against labels."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from primitive_core.arrays import Array
from primitive_core.motion import Label
from primitive_core.primitive import NONE
from primitive_learning.training.labelled import Labelled
from primitive_perception.recognition import Recognizer

GRACE = 0.5  # seconds after a movement's end in which an event still counts
_BINS = 10  # of confidence, for the calibration error


class Verdict(NamedTuple):
    """An event, and the label that it hit; None for a false alarm."""

    name: str
    decided_at: float
    confidence: float
    hit: Label | None


class Trial(NamedTuple):
    """One recording: the labels that should have been hit, and the events."""

    recording: Labelled
    labels: list[Label]
    verdicts: list[Verdict]


def judge(events: Iterable[tuple[str, float, float]], labels: Iterable[Label]) -> list[Verdict]:
    """Match events to labels.

    An event hits a label of its name that is not yet hit, if it was decided between the label's
    start and `GRACE` after its end. Every other event is a false alarm.

    Args:
        events: Each as (name, decided_at, confidence), with times in seconds.
        labels: On the same time axis.

    Returns:
        A verdict for each event, in order of time.
    """
    waiting, verdicts = sorted(labels), []
    for name, time, confidence in sorted(events, key=lambda event: event[1]):
        hit = next(
            (x for x in waiting if x.name == name and x.start <= time <= x.end + GRACE), None
        )
        if hit:
            waiting.remove(hit)
        verdicts.append(Verdict(name, time, confidence, hit))
    return verdicts


def evaluate(
    recognizer: Recognizer, recordings: Iterable[Labelled], *, whole: bool = False
) -> Scores:
    """Score a recogniser. A label that its library lacks counts as no movement.

    Args:
        recognizer: What is scored. It is reset for each recording.
        recordings: With their labels.
        whole: Cut out each labelled movement and ask only for its name.
    """
    trials = []
    for recording in recordings:
        labels = [label for label in recording.labels if label.name in recognizer.library]
        if whole:
            verdicts = []
            for label in labels:
                name, confidence = recognizer.classify(recording.motion.between(*label[:2]))
                hit = label if name == label.name else None
                verdicts.append(Verdict(name, label.end, confidence, hit))
        else:
            events = recognizer.recognize(recording.motion)
            verdicts = judge(((e.name, e.decided_at, e.confidence) for e in events), labels)
        trials.append(Trial(recording, labels, verdicts))
    return Scores(recognizer.library.names, trials)


@dataclass(frozen=True, eq=False)
class Scores:
    """The outcome of `evaluate`.

    Attributes:
        names: The library's primitives.
        trials: One for each recording.
    """

    names: Sequence[str]
    trials: Sequence[Trial]

    def summary(self, names: Collection[str] | None = None) -> dict[str, float]:
        """The figures for the primitives in `names`, or for all. NaN where one is undefined."""
        names = set(self.names if names is None else names)
        verdicts = [v for trial in self.trials for v in trial.verdicts if v.name in names]
        movements = sum(label.name in names for trial in self.trials for label in trial.labels)
        seen = [_ratio(v.decided_at - v.hit[0], v.hit[1] - v.hit[0]) for v in verdicts if v.hit]
        hits, false_alarms = len(seen), len(verdicts) - len(seen)
        minutes = sum(trial.recording.motion.duration for trial in self.trials) / 60
        return {
            "movements": movements,
            "hits": hits,
            "false_alarms": false_alarms,
            "precision": _ratio(hits, len(verdicts)),
            "recall": _ratio(hits, movements),
            "f1": _ratio(2 * hits, len(verdicts) + movements),
            "false_alarms_per_minute": _ratio(false_alarms, minutes),
            "seen": float(np.median(seen)) if seen else np.nan,
            "calibration_error": calibration_error(verdicts),
        }

    def confusion(self) -> Array:
        """Counts, by what happened (rows) and what was reported. The last of each is `none`.

        A false alarm is laid to the missed movement in which it fell, if there is one.
        """
        place = {name: index for index, name in enumerate([*self.names, NONE])}
        counts = np.zeros((len(place), len(place)))
        for _, labels, verdicts in self.trials:
            missed = list(labels)
            for verdict in sorted(verdicts, key=lambda verdict: verdict.hit is None):
                during = (x for x in missed if x.start <= verdict.decided_at <= x.end)
                if label := verdict.hit or next(during, None):
                    missed.remove(label)
                counts[place[label.name if label else NONE], place[verdict.name]] += 1
            for label in missed:
                counts[place[label.name], -1] += 1
        return counts


def calibration_error(verdicts: Sequence[Verdict]) -> float:
    """The expected calibration error of the `verdicts`: |confidence − hit rate| over ten bins."""
    confidence = np.array([verdict.confidence for verdict in verdicts])
    excess = confidence - [verdict.hit is not None for verdict in verdicts]
    bins = np.minimum(confidence * _BINS, _BINS - 1).astype(int)
    return _ratio(np.abs(np.bincount(bins, excess, _BINS)).sum(), len(verdicts))


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else np.nan
