"""Primitives from examples, and the examples in labelled recordings."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from sklearn.model_selection import cross_val_score

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.motion import Label, Motion
from primitive_core.vocabulary import builtin_library
from primitive_learning.training.estimator import PrimitiveClassifier
from primitive_learning.training.examples import learn_library, learn_primitive
from primitive_learning.training.labelled import Labelled, gather_examples, read_labelled
from primitive_perception.recognition import Recognizer
from support.performances import perform, through_poses, waving


def shown(name, count, seed=0, rest=0.5):
    motion, labels = perform([name] * count, seed=seed)
    return [motion.between(label.start - rest, label.end + rest) for label in labels]


@pytest.mark.parametrize("name", ["jab", "hook", "elbow", "uppercut"])
def test_a_learnt_strike_is_like_the_one_shown(name):
    truth, learnt = builtin_library()[name], learn_primitive(name, shown(name, 5))
    side = truth.effector.partition("_")[0]
    assert learnt.effector == truth.effector
    assert {*human.PARTS[f"{side}_arm"], "waist_yaw"} <= {*learnt.relevant} <= {*truth.relevant}
    assert learnt.duration() == pytest.approx(truth.duration(), rel=0.35)  # the rest is trimmed
    assert np.linalg.norm(learnt.target() - truth.target()) < 0.12


def test_the_mixing_parameters_are_metres_between_the_targets():
    jab = learn_primitive("jab", shown("jab", 6))
    targets = jab.target(jab.mixing)
    apart = [np.linalg.norm(x[:, None] - x, axis=2) for x in (targets, jab.mixing)]
    assert apart[0].max() > 0.1
    np.testing.assert_allclose(*apart, atol=0.03)


def test_examples_that_peak_at_different_times_are_aligned():
    def reach(peak):
        return through_poses({0: {}, peak: {"left_elbow": 10}, 1.2: {}})

    primitive = learn_primitive("reach", [reach(0.42), reach(0.78)])
    paths = primitive.trajectory(primitive.mixing)[..., primitive.joints.index("left_elbow")]
    assert np.ptp(paths.argmin(axis=1)) <= 10  # of 100; unaligned, about 30
    assert np.degrees(paths.mean(axis=0).min()) < 15


@pytest.mark.parametrize("rhythmic", [False, True])
def test_the_order_of_the_examples_changes_only_the_order_of_the_exemplars(rhythmic):
    examples = [waving(2, 0.9, 40), waving(4, 0.5)] if rhythmic else shown("hook", 2)
    one, other = (learn_primitive("a", examples[::step]) for step in (1, -1))
    np.testing.assert_array_equal(one.weights, other.weights[::-1])
    np.testing.assert_allclose(one.trajectory(), other.trajectory(), atol=1e-9)
    assert (one.apex, one.rhythm, one.describe()) == (other.apex, other.rhythm, other.describe())


def test_one_example_of_one_arm_with_a_gap_and_a_spike_is_enough():
    [example] = shown("hook", 1)
    arm = example.select(human.PARTS["left_arm"][:4])
    clean = learn_primitive("hook", [arm]).trajectory()
    arm.angles[40:45], arm.angles[60, 3] = np.nan, -2.0
    library = learn_library({"hook": [arm]})
    assert library["hook"].joints == library["hook"].relevant == arm.joints
    assert np.abs(library["hook"].trajectory() - clean).max() < 0.2
    events = Recognizer(library).recognize(perform(["hook", "uppercut", "bow", "hook"], seed=1)[0])
    assert [event.name for event in events] == ["hook", "hook"]


def test_a_joint_that_one_example_lacks_moves_as_in_the_others():
    examples = shown("jab", 3)
    examples[0] = examples[0].select(human.JOINTS[3:])
    jab = learn_primitive("jab", examples)
    yaws = jab.angles_at(jab.apex, jab.mixing)[:, jab.joints.index("waist_yaw")]
    assert np.degrees(yaws) == pytest.approx(-28, abs=4)


def test_known_exemplars_are_not_worn_down():
    first = again = learn_primitive("jab", shown("jab", 3))
    for _ in range(3):
        again = learn_primitive("jab", [], known=[again])
    np.testing.assert_allclose(again.durations, first.durations)
    np.testing.assert_allclose(again.target(again.mixing), first.target(first.mixing), atol=0.01)


def test_unusable_examples_are_left_out_or_refused(caplog):
    [good] = shown("jab", 1)
    bad = [good.between(0, 0), replace(good, angles=good.angles * np.nan)]
    assert len(learn_primitive("jab", [good, *bad]).durations) == 1
    assert "left out 2" in caplog.text
    with pytest.raises(InputError, match="no example"):
        learn_primitive("jab", bad)


def test_only_and_shots_choose_the_examples_and_the_background():
    motion = Motion(np.arange(101) / 10, ("waist_yaw",), np.zeros((101, 1)))
    labels = Label(1, 2, "a"), Label(2, 3, "b"), Label(5, 6, "a"), Label(8, 10, "a")
    recordings = [Labelled(Path("r.csv"), motion, labels)]
    examples, background = gather_examples(recordings, only=["a"], shots=2, seed=1)
    assert {name: len(some) for name, some in examples.items()} == {"a": 2}
    assert [tuple(stretch.times[[0, -1]]) for stretch in background] == [(0, 1), (2, 5), (6, 8)]
    draws = {gather_examples(recordings, None, 1, seed)[0]["a"][0].times[0] for seed in range(20)}
    assert draws == {1, 5, 8}
    with pytest.raises(InputError, match="unknown label 'c'"):
        gather_examples(recordings, only=["c"])


def test_a_folder_s_name_is_the_same_label_however_its_accents_are_stored(tmp_path):
    for folder in ("a/co\u0302te\u0301", "b/c\u00f4t\u00e9"):
        (tmp_path / folder).mkdir(parents=True)
        (tmp_path / folder / "clip.csv").write_text("time,left_elbow\n0,0\n0.1,0.5\n0.2,1\n")
    examples, _ = gather_examples(read_labelled([tmp_path]))
    assert {name: len(some) for name, some in examples.items()} == {"côté": 2}


def test_the_classifier_works_with_scikit_learn():
    clips, labels = [*shown("jab", 4), *shown("hook", 4)], [7] * 4 + [3] * 4
    assert cross_val_score(PrimitiveClassifier(), clips, labels, cv=2).tolist() == [1, 1]
    fitted = PrimitiveClassifier().fit(clips, ["jab"] * 4 + ["hook"] * 3 + ["none"])
    assert fitted.classes_.tolist() == ["hook", "jab"]
    assert len(fitted.library_.background) == 1
    assert fitted.predict_proba(clips[:1])[0] == pytest.approx([0, 1], abs=0.05)
