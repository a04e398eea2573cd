from pathlib import Path

import numpy as np
import pytest

from primitive_core.motion import Label, Motion
from primitive_learning.evaluation.pictures import confusion_picture, timeline_picture
from primitive_learning.evaluation.scoring import Scores, Trial, judge
from primitive_learning.training.labelled import Labelled

A, B = "a", r"$\b 波"
LABELS = [Label(1, 2, A), Label(2, 4, A), Label(10, 11, B), Label(20, 21, B)]
EVENTS = [
    (A, 0.99, 0.55),  # too early
    (A, 2.4, 0.95),  # hits the first, within the grace
    (A, 2.5, 0.95),  # hits the second
    (A, 3.0, 0.95),  # both are hit already
    (A, 10.5, 0.55),  # the wrong name
    (B, 21.51, 0.25),  # too late
]


@pytest.fixture
def scores():
    half_a_minute = Motion([0, 30], ("waist_yaw",), [[0], [0]])
    recording = Labelled(Path("$a^/r.csv"), half_a_minute, tuple(LABELS))
    return Scores([A, B], [Trial(recording, LABELS, judge(EVENTS, LABELS))])


def test_the_figures_are_those_worked_out_on_paper(scores):
    assert scores.summary() == pytest.approx(
        {
            "movements": 4,
            "hits": 2,
            "false_alarms": 4,
            "precision": 1 / 3,
            "recall": 0.5,
            "f1": 0.4,
            "false_alarms_per_minute": 8,
            "seen": (1.4 + 0.25) / 2,
            "calibration_error": (1.1 + 0.85 + 0.25) / 6,
        }
    )
    assert scores.summary([B])["f1"] == 0
    assert np.isnan(scores.summary([B])["seen"])
    assert scores.confusion().tolist() == [[2, 0, 0], [1, 0, 1], [2, 1, 0]]


@pytest.mark.filterwarnings("error")
def test_any_name_can_be_drawn(scores):
    for picture in (confusion_picture, timeline_picture):
        assert picture(scores).startswith(b"\x89PNG")
