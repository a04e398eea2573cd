"""SEG-1 and SEG-2, on recordings and on streams."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.motion import Motion
from primitive_perception.segmentation.filtering import zero_phase_filter
from primitive_perception.segmentation.strokes import WATCHED, StreamSegmenter, segment
from support.performances import perform, through_poses

REACH = {"right_elbow": 15, "right_shoulder_elevation": 85}


def offline(motion, method):
    return segment(zero_phase_filter(motion), method)


def streamed(motion, method, segmenter=None):
    segmenter = segmenter or StreamSegmenter(method)
    frames = zip(motion.times.tolist(), motion.select(WATCHED).angles, strict=True)
    return [stroke for frame in frames for stroke in segmenter.update(*frame)]


both_ways = pytest.mark.parametrize("strokes", [offline, streamed])
both_methods = pytest.mark.parametrize("method", ["seg1", "seg2"])


@both_ways
@both_methods
@pytest.mark.parametrize(("rate", "seconds"), [(30, 0.3), (120, 0.2), (240, 0.4), (60, 1.5)])
def test_a_punch_is_two_strokes_at_any_rate_and_speed(strokes, method, rate, seconds):
    times = 2 + seconds * np.arange(3)
    punch = through_poses({0: {}, times[0]: {}, times[1]: REACH, times[2]: {}, 7: {}}, rate)
    out, back = strokes(punch, method)
    assert np.allclose([*out[:2], *back[:2]], times[[0, 1, 1, 2]], atol=0.05 + 0.1 * seconds)
    assert set(out.joints) == set(back.joints) == set(REACH)
    travel = np.linalg.norm(np.ptp(punch.select(list(REACH)).angles, axis=0))
    assert out.peak_speed == pytest.approx(1.875 * travel / seconds, rel=0.2)  # minimum jerk


@both_ways
def test_seg1_needs_two_joints_to_agree_and_seg2_does_not(strokes):
    curl = through_poses({0: {}, 1: {}, 1.5: {"left_elbow": 10}, 3: {"left_elbow": 10}})
    assert strokes(curl, "seg1") == []
    assert [stroke.joints for stroke in strokes(curl, "seg2")] == [("left_elbow",)]


@pytest.mark.parametrize(("lag", "count"), [(0.2, 1), (0.45, 0)])
def test_seg1_crossings_coincide_within_300_ms(lag, count):
    times = np.arange(0, 4, 0.01)
    ramps = np.column_stack([-np.cos(np.pi * np.clip(times - t, 0, 1)) for t in (1, 1 + lag)])
    assert len(segment(Motion(times, ("a", "b"), ramps), "seg1", ("a", "b"))) == count


def test_seg1_finds_no_boundary_in_a_circle():
    """As Fod §5.3 says. Only the first and last frames are shared, and no swing joins them."""
    times = np.arange(0, 12, 0.01)
    circle = Motion(times, ("a", "b"), np.column_stack([np.sin(2 * times), np.cos(2 * times)]))
    assert segment(circle, "seg1", circle.joints) == []


@both_ways
@both_methods
@pytest.mark.parametrize("noise", [0, 0.01, 0.04])
def test_noise_alone_is_no_stroke(strokes, method, noise):
    assert strokes(through_poses({0: {}, 10: {}}, noise=noise), method) == []


@both_methods
def test_a_stream_finds_the_strokes_of_its_recording(method):
    motion, labels = perform(["jab", "shield", "uppercut"], rate=120)
    for strokes in (offline(motion, method), streamed(motion, method)):
        for label in labels:
            inside = [s for s in strokes if label.start - 0.15 < s.start < s.end < label.end + 0.15]
            assert len(inside) >= 2
            assert np.allclose([inside[0].start, inside[-1].end], label[:2], atol=0.15)


@both_methods
def test_a_looped_stream_gives_its_strokes_again(method):
    punch = through_poses({0: {}, 1: {}, 1.3: REACH, 1.6: {}, 3: {}})
    segmenter = StreamSegmenter(method)
    first, second = ([s[:2] for s in streamed(punch, method, segmenter)] for _ in range(2))
    assert len(first) == 2
    assert np.allclose(first, second, atol=0.05)


@both_ways
@both_methods
@settings(max_examples=10)
@given(seed=st.integers(0, 1000), frames=st.integers(1, 200))
def test_strokes_are_in_order_and_never_overlap(strokes, method, seed, frames):
    random = np.random.default_rng(seed)
    angles = random.normal(0, 0.1, (frames, len(human.JOINTS))).cumsum(axis=0)
    angles[random.random(angles.shape) < 0.05] = np.nan
    found = strokes(
        Motion(random.uniform(0.001, 0.1, frames).cumsum(), human.JOINTS, angles), method
    )
    assert all(stroke.end > stroke.start and np.isfinite(stroke.peak_speed) for stroke in found)
    assert (np.diff(np.ravel([stroke[:2] for stroke in found])) >= 0).all()


def test_an_unknown_method_lists_the_known():
    with pytest.raises(InputError, match="seg1, seg2"):
        StreamSegmenter("seg3")
