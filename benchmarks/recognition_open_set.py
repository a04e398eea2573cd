"""What was not taught: other gestures, and chores."""

import numpy as np

from benchmarks import recognition_protocols as sets
from benchmarks.recognition_protocols import even, name_of, odd
from benchmarks.report import print_table
from primitive_core.library import Library
from primitive_learning.evaluation.scoring import calibration_error, evaluate
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import gather_examples
from primitive_perception.recognition import Recognizer

_TEACHERS = (1, 3, 5)


def print_untaught() -> None:
    """A few classes are taught, and the even people's first takes of all classes are played."""
    rows = []
    for data, triples in sets.TRIPLES.items():
        every = learn_library(sets.first_takes(odd(data), _TEACHERS))
        clips = [clip for clip in even(data) if sets.take(clip) == 1]
        streams = {"as recorded": clips}
        if data == "utd_mhad":
            streams |= {
                "15 Hz": [*map(sets.at_15_hz, clips)],
                "no legs": [*map(sets.without_legs, clips)],
            }
        for decide in ("early", "end"):
            three = [
                Recognizer(Library(every[n] for n in names), decide=decide) for names in triples
            ]
            for title, stream in streams.items():
                rows.append([data, 3, title, decide, *_found_and_fire(three, stream)])
            if data == "utd_mhad":
                one = [
                    Recognizer(Library([every[n]]), decide=decide)
                    for n in np.diag(triples).tolist()
                ]
                rows.append([data, 1, "as recorded", decide, *_found_and_fire(one, clips)])
    header = ["Data", "Taught", "Stream", "Decided", "Fire", "Found", "Calibration error"]
    print_table("Untaught gestures", header, rows)


def _found_and_fire(recognizers, clips) -> list[str]:
    clips = [*map(sets.held, clips)]
    trials = [trial for recognizer in recognizers for trial in evaluate(recognizer, clips).trials]
    fire = np.mean([bool(trial.verdicts) for trial in trials if not trial.labels])
    found = np.mean(
        [any(v.name == name_of(t.recording) for v in t.verdicts) for t in trials if t.labels]
    )
    calibration = calibration_error([verdict for trial in trials for verdict in trial.verdicts])
    return [f"{fire:.0%}", f"{found:.0%}", f"{calibration:.2f}"]


def print_chores() -> None:
    """All of UTD-MHAD's classes are taught, and CAD-60's two people go about their day."""
    rows = []
    for title, examples in (
        (3, sets.first_takes(odd("utd_mhad"), _TEACHERS)),
        ("all", gather_examples(odd("utd_mhad"))[0]),
    ):
        recognizer = Recognizer(learn_library(examples))
        scores = [
            evaluate(recognizer, sets.chores(half("cad60"))).summary() for half in (even, odd)
        ]
        rows.append([title, *(f"{each['false_alarms_per_minute']:.2f}" for each in scores)])
    print_table("Chores: events a minute", ["Examples", "Even person", "Odd person (fitted)"], rows)
