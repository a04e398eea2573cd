"""MSRC-12: twelve gestures, each repeated about ten times in a take."""

import csv
from collections.abc import Sequence

import numpy as np

from benchmarks import recognition_protocols as sets
from benchmarks.recognition_protocols import even, odd
from benchmarks.report import print_table
from primitive_learning.evaluation.scoring import Scores, Trial, evaluate
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Recognizer


def print_gestures() -> None:
    strangers, own = even("msrc12"), []
    for who in sorted({*map(sets.person, strangers)}):
        takes = sets.one_take_each(strangers, who)
        recognizer = Recognizer(learn_library(sets.nth_intervals(takes, 2)))
        own += evaluate(recognizer, [sets.intervals(each, 2) for each in takes]).trials
    rows = [_row("The same person, 1 example", [own])]
    for title, shots, draws in (("Strangers, 3 examples", 3, 3), ("Strangers, all", None, 1)):
        libraries = (
            learn_library(sets.nth_intervals(odd("msrc12"), 4, shots, n)) for n in range(draws)
        )
        rows.append(
            _row(title, [evaluate(Recognizer(each), strangers).trials for each in libraries])
        )
    header = [
        "Taught",
        "F1",
        "Precision",
        "Recall",
        "Calibration error",
        "Seconds after the action point",
    ]
    print_table("MSRC-12", header, rows)


def _row(title: str, draws: Sequence[Sequence[Trial]]) -> list[str]:
    figures = []
    for trials in draws:
        summary = Scores([*{label.name for t in trials for label in t.labels}], trials).summary()
        delay = np.median([delay for trial in trials for delay in _delays(trial)])
        figures.append(
            [*(summary[key] for key in ("f1", "precision", "recall", "calibration_error")), delay]
        )
    return [title, *(f"{mean:.3f}" for mean in np.mean(figures, axis=0))]


def _delays(trial: Trial) -> list[float]:
    with trial.recording.path.with_suffix(".labels.csv").open() as file:
        points = np.array([float(row["action_point"]) for row in csv.DictReader(file)])
    hits = [verdict for verdict in trial.verdicts if verdict.hit]
    return [v.decided_at - points[np.abs(points - np.mean(v.hit[:2])).argmin()] for v in hits]
