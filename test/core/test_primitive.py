import dataclasses

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from primitive_core import human, rbf
from primitive_core.errors import InputError
from primitive_core.interpolation import VerbsAndAdverbs
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library, defensive_posture

STRIKES = ("jab", "hook", "elbow", "shield", "uppercut")


def path(name, landmark):
    """Where a landmark goes during the typical strike, and the index of the apex."""
    primitive = builtin_library()[name]
    positions = human.landmark_positions(primitive.motion().select(human.JOINTS).angles)
    return positions[:, human.LANDMARKS.index(landmark)], round(
        primitive.apex * (len(positions) - 1)
    )


def test_a_smooth_trajectory_is_coded_as_well_as_in_the_paper():
    def curve(phases):
        return np.sin(6 * phases)[:, None] * [1.0, -0.4] + 0.3

    weights = rbf.encode_even(curve(np.linspace(0, 1, 101)))
    others = np.random.default_rng(0).uniform(0, 1, 150)
    assert np.mean((rbf.basis(others) @ weights - curve(others)) ** 2) < 1e-6


def test_noise_leaves_the_weights_small():
    random = np.random.default_rng(1)
    for samples in (101, 300):
        noisy = 0.5 + random.normal(0, 0.005, (samples, 1))
        assert np.abs(rbf.encode_even(noisy) - 0.5).max() < 0.2


@pytest.mark.parametrize("order", [1, 2])
def test_basis_derivatives_agree_with_finite_differences(order):
    phases, step = np.linspace(0, 1, 37), 1e-6
    ahead, behind = (rbf.basis(phases + h, derivative=order - 1) for h in (step, -step))
    expected = (ahead - behind) / (2 * step)
    np.testing.assert_allclose(rbf.basis(phases, derivative=order), expected, atol=1e-4)


@given(st.integers(1, 12), st.integers(1, 3), st.integers(0, 1000))
def test_interpolation_reproduces_exemplars_and_linear_trends(count, dimensions, seed):
    random = np.random.default_rng(seed)
    mixing = random.uniform(-1, 1, (count, dimensions)) * 10 ** random.uniform(-2, 2, dimensions)
    interpolator = VerbsAndAdverbs(mixing)
    np.testing.assert_allclose(interpolator.shares(mixing), np.eye(count), atol=1e-5)

    between = random.dirichlet(np.ones(count)) @ mixing
    shares = interpolator.shares(between)
    assert shares.sum() == pytest.approx(1)
    np.testing.assert_allclose(shares @ mixing, between, rtol=1e-5, atol=1e-6)


def test_exemplars_at_the_same_place_are_averaged():
    shares = VerbsAndAdverbs(np.array([[0.0], [0.0], [1.0]])).shares(np.array([0.0]))
    np.testing.assert_allclose(shares, [0.5, 0.5, 0], atol=1e-6)
    np.testing.assert_allclose(VerbsAndAdverbs(np.zeros((2, 0))).shares(np.zeros(0)), [0.5, 0.5])


@pytest.mark.parametrize("name", STRIKES)
def test_every_strike_starts_and_ends_in_the_guard_and_reaches_its_target(name):
    primitive = builtin_library()[name]
    assert len(primitive.mixing) >= 6
    guard = defensive_posture()[[human.JOINTS.index(joint) for joint in primitive.joints]]
    mixtures = np.random.default_rng(0).uniform(*primitive.bounds, (20, 2))
    assert np.abs(primitive.trajectory(mixtures)[:, [0, -1]] - guard).max() < 0.003
    assert np.abs(primitive.target(primitive.mixing)[:, 1:] - primitive.mixing).max() < 0.01
    assert np.abs(primitive.target(mixtures)[:, 1:] - mixtures).max() < 0.02


def test_a_jab_goes_straight_out():
    fist, apex = path("jab", "left_hand")
    distance = np.linalg.norm(fist[apex] - fist[0])
    assert fist[apex, 0] - fist[0, 0] > 0.4
    assert np.linalg.norm(np.diff(fist[: apex + 1], axis=0), axis=1).sum() < 1.05 * distance


@pytest.mark.parametrize(
    ("name", "landmark", "axis", "sign"),
    [
        ("hook", "left_hand", 1, -1),
        ("uppercut", "right_hand", 2, 1),
        ("elbow", "right_elbow", 1, 1),
    ],
)
def test_a_strike_arrives_from_the_side_that_its_name_says(name, landmark, axis, sign):
    points, apex = path(name, landmark)
    arrival = points[apex] - points[apex * 4 // 5]
    assert sign * arrival[axis] > 0.75 * np.linalg.norm(arrival)


def test_the_shield_raises_both_fists_to_the_head():
    head, apex = path("shield", "head")
    for side in human.SIDES:
        assert path("shield", f"{side}_hand")[0][apex, 2] > head[apex, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"name": " None"}, "no known movement"),
        ({"name": "a\x1b[2Jb"}, "not text"),
        ({"durations": np.zeros(9)}, "durations"),
        ({"mixing": np.full((9, 2), np.nan)}, "finite"),
        ({"relevant": ("tail",)}, "joints that matter"),
        ({"effector": "left_hnad"}, "did you mean 'left_hand'"),
        ({"apex": float("nan")}, "apex"),
    ],
)
def test_an_impossible_primitive_is_refused(change, message):
    with pytest.raises(InputError, match=message):
        dataclasses.replace(builtin_library()["jab"], **change)


def test_an_accent_is_found_however_it_is_spelled():
    library = Library([dataclasses.replace(builtin_library()["jab"], name="co\u0302te\u0301")])
    assert library["côté"] is library.primitives[0]


def test_mistakes_name_what_is_valid():
    with pytest.raises(InputError, match="jab, hook, elbow, shield, uppercut"):
        builtin_library()["kick"]
    with pytest.raises(InputError, match=r"2 mixing parameters \(y, z\), not 3"):
        builtin_library()["jab"].trajectory([1, 2, 3])
