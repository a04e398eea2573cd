"""The warnings that `learn` gives."""

from pathlib import Path

import pytest

from primitive_core.motion import Label
from primitive_core.vocabulary import builtin_library
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import Labelled, gather_examples
from primitive_learning.training.review import review
from support.performances import perform


def warnings(script, names):
    motion, labels = perform(script, rate=30)
    named = [Label(*label[:2], name) for label, name in zip(labels, names, strict=True)]
    recordings = [Labelled(Path("take.csv"), motion, tuple(named))]
    examples, _ = gather_examples(recordings)
    return review(learn_library(examples), examples, recordings), labels


def test_distinct_movements_give_no_warning():
    assert warnings(["jab", "hook", "wave"] * 3, "abc" * 3)[0] == []
    assert review(builtin_library()) == []


@pytest.mark.parametrize(("repeats", "reason"), [(1, "same path"), (4, "taken for the other")])
def test_one_movement_under_two_names(repeats, reason):
    [warning], _ = warnings(["hook", "hook", "uppercut"] * repeats, "abc" * repeats)
    assert warning.startswith("'a' and 'b' can hardly be told apart")
    assert reason in warning


def test_a_wrongly_labelled_example_is_named_by_its_file_and_time():
    [warning], labels = warnings(["jab", "jab", "uppercut", "jab"], "aaaa")
    assert f"'a': unlike its other examples: take.csv at {labels[2].start:.1f} s." in warning


def test_two_examples_that_disagree():
    [warning], _ = warnings(["jab", "bow"], "aa")
    assert "its two examples are unlike" in warning
