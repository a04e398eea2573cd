"""The kernels and the paper's classifier, against plain calculations."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import lfilter

from benchmarks.recognition_rhythm import follow
from primitive_core import human, rbf
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.primitive import Primitive
from primitive_core.vocabulary import builtin_library
from primitive_perception.recognition import Recognizer
from primitive_perception.recognition.distance import Metric
from primitive_perception.recognition.features import path_features
from primitive_perception.recognition.histogram import HistogramClassifier
from primitive_perception.recognition.history import History
from primitive_perception.recognition.limbs import Limbs
from primitive_perception.recognition.mismatch import columns, mismatch
from primitive_perception.recognition.resampling import Resampler
from primitive_perception.recognition.settings import DISTANCE
from primitive_perception.recognition.shortlist import rough_distances, shortlist, sketch
from primitive_perception.recognition.targets import Targets
from support.performances import perform

EPSILON = 0.05
UNIFORM = EPSILON / (2 * np.pi)


def test_mismatch_is_a_weighted_sum_of_logarithms():
    random = np.random.default_rng(0)
    first, second, weights = (
        random.normal(size=(5, 7, 3)),
        random.normal(size=(33, 7, 3)),
        np.ones(7),
    )
    weights[2], first[:, 2] = 0, np.nan
    exact = np.nansum(np.log2(1 + ((first[:, None] - second) ** 2).sum(axis=3)), axis=2)
    np.testing.assert_allclose(mismatch(first, columns(second), weights), exact, atol=0.01)


def arms_metric(settings=DISTANCE):
    limbs = Limbs(builtin_library())
    return Metric(limbs, 1.0 * np.isin(limbs.parts, ["left_arm", "right_arm"]), 16, settings)


def distance(metric, first, second):
    pair = [metric.outlines(path, (0, len(path) - 1)) for path in (first, second)]
    return metric.distances(*pair, np.arange(1), metric.weights[None])[0]


def drifting_paths(vectors):
    """Two, of 16 ticks. No coordinate turns back, so a median leaves them alone."""
    steps = np.random.default_rng(0).uniform(0, 0.12, (2, 16, vectors, 3))
    signs = np.random.default_rng(1).normal(size=(2, 1, vectors, 3))
    return (steps * signs).cumsum(axis=1).astype("f4")


def test_the_distance_is_its_equation():
    """Against plain loops, on stretches that need no resampling."""
    metric, samples = arms_metric(replace(DISTANCE, by_distance=0.0)), 16
    paths = drifting_paths(len(metric.weights))

    def rho(weight, pair):
        return np.log2(1 + ((weight * (pair[0, :, None] - pair[1])) ** 2).sum(axis=-1))

    centred, velocity = paths - paths.mean(axis=1, keepdims=True), np.gradient(paths, axis=1)
    size = np.sqrt((centred**2).sum(axis=3).mean(axis=1))
    x = centred / (np.sqrt(size**2 @ metric.weights) + 0.1)[:, None, None, None]
    speed = np.sqrt((velocity**2).sum(axis=(2, 3), keepdims=True))
    u = velocity / (speed + 0.3 * speed.mean(axis=1, keepdims=True))
    weights = metric.weights * np.sqrt(size.max(axis=0) + 0.025)
    weights /= weights.sum()
    cost = rho(DISTANCE.shape, x) + rho(DISTANCE.direction, u) + rho(DISTANCE.posture, paths)
    cost, total = cost @ weights, np.full((samples + 1, samples + 1), np.inf)
    total[0, 0] = 0
    for i, j in np.argwhere(np.abs(np.subtract.outer(*[range(samples)] * 2)) <= 4):
        aside = min(total[i, j + 1], total[i + 1, j]) + 0.15
        total[i + 1, j + 1] = cost[i, j] + min(total[i, j] + cost[i, j], aside)
    travel = np.log(np.abs(np.diff(paths, axis=1)).sum(axis=1) + 0.7)
    travel = DISTANCE.travel * np.linalg.norm(travel[0] - travel[1], axis=1) @ weights
    assert distance(metric, *paths) == pytest.approx(total[-1, -1] / 32 + travel, rel=0.002)


def test_sampling_by_distance_makes_little_of_a_pause():
    by_time, by_distance = (arms_metric(replace(DISTANCE, by_distance=x)) for x in (0.0, 0.95))
    path = drifting_paths(len(by_time.weights))[0]
    paused = path[np.r_[:8, [8] * 40, 8:16]]
    assert distance(by_distance, path, paused) < 0.2 * distance(by_time, path, paused)


def test_the_shortlist_of_each_group_is_its_own_and_begins_with_a_copy_of_the_query():
    metric, random = arms_metric(), np.random.default_rng(0)
    stream = random.normal(0, 0.05, (2000, len(metric.weights), 3)).cumsum(axis=0).astype("f4")
    templates = metric.outlines(stream, [(at, at + 19) for at in range(0, 2000, 20)])
    sketches = sketch(templates, np.array([0, 3, 60, 100]), metric)
    for query in (1, 3, 59, 99):
        rough = rough_distances(*templates.take([query]), sketches)
        nearest = [shortlist(rough, sketches.bounds, group) for group in range(3)]
        assert nearest[(query >= 3) + (query >= 60)][0] == rough.argmin() == query
        assert {*nearest[0]} == {0, 1, 2}
        assert len({*nearest[1]} & {*range(3, 60)}) == len({*nearest[2]} & {*range(60, 100)}) == 8


@pytest.mark.parametrize("effector", ["left_hand", "right_ankle", "head"])
def test_the_compiled_target_is_the_primitives(effector):
    random = np.random.default_rng(0)
    for built_in in builtin_library():
        weights = built_in.weights + random.normal(0, 0.3, built_in.weights.shape)
        primitive = replace(built_in, effector=effector, weights=weights)
        mixing = random.uniform(*primitive.bounds)
        np.testing.assert_allclose(Targets(primitive)(mixing), primitive.target(mixing), atol=1e-9)


def test_history_gives_the_same_rows_however_they_came():
    rows, random = np.arange(600.0).reshape(300, 2), np.random.default_rng(0)
    history, done = History(20), 0
    while done < len(rows):
        batch = rows[done : done + random.integers(1, 60)]
        history.extend(batch)
        for tick in range(done, done + len(batch)):
            np.testing.assert_array_equal(
                history.between(-5, tick), rows[max(tick - 20, 0) : tick + 1]
            )
        done += len(batch)


def test_features_are_running_means_and_start_afresh_after_a_loss():
    def running_mean(values, seconds):
        keep = np.exp(-1 / (30 * seconds))
        return lfilter([1 - keep], [1, -keep], values - values[0], axis=0) + values[0]

    vectors = np.random.default_rng(0).normal(size=(20, 1, 3))
    vectors[9] = np.nan
    features = path_features(vectors)
    assert np.isnan(features[9]).all()
    smooth = running_mean(vectors[10:, 0], 0.02)
    lag = smooth - running_mean(smooth, 0.08)
    velocity = lag / (np.linalg.norm(lag, axis=1, keepdims=True) + 0.15)
    np.testing.assert_allclose(features[10:, :2], np.stack([smooth, velocity], 1) / 0.8, atol=1e-5)


def test_ticks_interpolate_the_short_way_round():
    frames = np.array([[0.0, 3.1], [0.3, -3.1], [0.0, 0.0]])
    ticks, brought, taken = Resampler(2).update(np.array([5.0, 5.1, 6.0]), frames)
    assert (brought, taken) == ([5.0, 5.1, 5.1, 5.1], 2)
    np.testing.assert_allclose(ticks[:, 0], 5 + np.arange(4) / 30, atol=1e-6)
    np.testing.assert_allclose(ticks[:, 1], [0, 0.1, 0.2, 0.3], atol=1e-6)
    assert (np.cos(ticks[:, 2]) < -0.99).all()


def ramps(history):
    """One exemplar: the first joint is the phase, and the second is twice the phase."""
    joints = human.JOINTS[:2]
    weights = rbf.encode_even(np.outer(np.linspace(0, 1, 101), [1, 2]))[None]
    ramp = Primitive("ramp", joints, joints, weights, [1.0], ("m",), [[0.0]], "head", 1.0)
    return HistogramClassifier(Library([ramp]), joints, EPSILON, history)


def test_the_chain_rule_conditions_each_joint_on_the_phases_left():
    """The first joint is within ε for a tenth of the phases, and the second for half of those."""
    ratio, phase = ramps(1).log_ratios(np.array([0.51, 1.02]))
    assert np.exp(ratio) * UNIFORM**2 == pytest.approx(0.1 * 0.5, rel=0.1)
    assert phase == pytest.approx(0.49, abs=0.02)
    assert ramps(1).log_ratios(np.array([0.51, 0.4]))[0] == -np.inf
    assert np.exp(ramps(1).log_ratios(np.array([0.51, np.nan]))[0]) * UNIFORM == pytest.approx(
        0.1, 0.05
    )


def test_an_earlier_frame_leaves_only_later_phases():
    forwards, backwards = ramps(2), ramps(2)
    for classifier in (forwards, backwards):
        classifier.log_ratios(np.array([0.55, np.nan]))
    ratio, _ = forwards.log_ratios(np.array([0.8, np.nan]))
    assert np.exp(ratio) * UNIFORM**2 == pytest.approx(0.1 * (0.1 / 0.5), rel=0.1)
    assert backwards.log_ratios(np.array([0.2, np.nan]))[0] == -np.inf


@pytest.mark.parametrize("history", [1, 2])
def test_the_histogram_recognises_exact_mixtures_and_rejects_a_wave(history):
    recognizer = Recognizer(builtin_library(), "histogram", history=history)
    for primitive in builtin_library():
        motion = primitive.motion()
        assert [event.name for event in recognizer.recognize(motion)] == [primitive.name]
        assert recognizer.classify(motion)[0] == primitive.name
        assert [(end.name, end.confirmed) for end in follow(recognizer, motion)[1]] == [
            (primitive.name, True)
        ]
    assert recognizer.recognize(perform(["wave", "bow"])[0]) == []
    assert recognizer.recognize(Motion([0, 0.1], ("tail",), [[0], [1]])) == []
