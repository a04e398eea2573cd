"""The filters, against scipy's analogue prototype and against sinusoids."""

import numpy as np
import pytest
from scipy import signal

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.gaps import unbroken_stretches
from primitive_core.motion import Motion, Points
from primitive_core.vocabulary import builtin_library
from primitive_perception.segmentation.cleaning import clean
from primitive_perception.segmentation.filtering import (
    CausalFilter,
    remove_drift,
    without_reference_pose,
    zero_phase_filter,
)
from support.performances import perform


def sinusoid(hertz, times):
    return Motion(times, ("a",), np.sin(2 * np.pi * hertz * times)[:, None])


def test_drift_goes_with_the_shoulder():
    random = np.random.default_rng(0)
    arm, drift = random.normal(size=(50, 1, 3)), random.normal(size=(50, 1, 3)).cumsum(axis=0)
    points = Points(np.arange(50.0), ("wrist", "shoulder"), np.hstack([arm + drift, drift]))
    assert np.allclose(remove_drift(points, "shoulder").positions, np.hstack([arm, 0 * arm]))


@pytest.mark.parametrize("rate", [30, 120, 240])
@pytest.mark.parametrize(("hertz", "gain"), [(1, 1.0), (5, 0.5), (12, 0.0)])
def test_the_cutoff_is_in_hertz_and_nothing_is_delayed(rate, hertz, gain):
    wave = sinusoid(hertz, np.arange(6 * rate) / rate)
    middle = slice(2 * rate, 4 * rate)
    filtered = zero_phase_filter(wave, cutoff=5).angles
    assert np.allclose(filtered[middle], gain * wave.angles[middle], atol=0.01)


def test_uneven_stamps_and_gaps_come_out_even_and_bridged():
    times = np.cumsum(np.random.default_rng(0).uniform(0.004, 0.012, 600))
    angles = np.column_stack([np.sin(3 * times), np.full(600, np.nan)])
    angles[200:205] = np.nan
    filtered = zero_phase_filter(Motion(times, ("a", "b"), angles), max_rate=45)
    assert np.allclose(np.diff(filtered.times), 0.024, atol=0.002)
    assert np.allclose(filtered.angles[:, 0], np.sin(3 * filtered.times), atol=0.01)
    assert np.isnan(filtered.angles[:, 1]).all()


def test_the_default_keeps_the_speed_of_a_punch_and_the_papers_filter_does_not():
    jab = builtin_library()["jab"].motion(duration=0.4).resample(np.arange(-1, 1.4, 1 / 120))

    def peak(motion):
        return np.abs(np.diff(motion.select(["left_elbow"]).angles[:, 0])).max()

    assert peak(zero_phase_filter(jab)) > 0.85 * peak(jab)
    assert peak(zero_phase_filter(jab, 3.7, order=10)) < 0.75 * peak(jab)


def test_the_causal_filter_is_a_butterworth_whatever_the_stamps():
    random = np.random.default_rng(1)
    grid = np.arange(2000) / 1000
    frames = np.r_[0, np.sort(random.choice(np.arange(1, 2000), 200, replace=False))]
    values = np.r_[0, random.normal(size=200)]
    numerator, denominator = signal.butter(3, 2 * np.pi * 6, analog=True)
    drive = np.interp(grid, grid[frames], values)
    live = CausalFilter(6)
    outputs = [live.update(t, np.array([v])) for t, v in zip(grid[frames], values, strict=True)]
    for output, top in zip(np.array(outputs).T[0], (numerator, [*numerator, 0]), strict=True):
        assert np.allclose(output, signal.lsim((top, denominator), drive, grid)[1][frames])


def test_a_joint_found_again_elsewhere_and_a_jump_in_time_give_no_velocity():
    live = CausalFilter()
    frames = [(0.0, 0.0), (0.01, np.nan), (0.02, 2.0), (0.03, 2.0), (-5.0, 1.0), (9.0, 0.0)]
    assert all(live.update(time, np.array([angle]))[1] == 0 for time, angle in frames)


def test_a_reference_pose_in_the_first_frame_is_no_part_of_an_example():
    jab = builtin_library()["jab"].motion(duration=0.4, rate=30)
    posed = jab.resample(np.arange(-9, 13) / 30)
    posed.angles[0] = 0
    assert clean(posed).angles[0] == pytest.approx(jab.angles[0], abs=0.1)
    under_way = jab.between(0.08, 1)
    assert without_reference_pose(under_way) is under_way


def test_a_recording_breaks_where_nobody_is_seen():
    motion, _ = perform(["jab", "hook"])
    angles = motion.angles.copy()
    angles[:5] = angles[50:53] = angles[100:160] = np.nan
    first, second = unbroken_stretches(Motion(motion.times, human.JOINTS, angles))
    assert np.array_equal(first.times, motion.times[5:100])
    assert np.array_equal(second.times, motion.times[160:])


@pytest.mark.parametrize("cutoff", [0, -1, np.nan, np.inf])
def test_an_impossible_cutoff_is_refused(cutoff):
    with pytest.raises(InputError, match="cutoff must be"):
        CausalFilter(cutoff)
