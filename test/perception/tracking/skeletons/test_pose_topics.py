"""Frames from poses that come on a topic each."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from primitive_perception.tracking.skeletons.pose_topics import PoseSkeleton
from support.trackers import Tracker

JAZZY = Tracker()
BODIES = "abcd"


def gather(poses):
    """`poses` are (body, frame number). Returns the numbers in each frame, and when it came."""
    skeleton, frames = PoseSkeleton(), []
    for body, number in poses:
        header = JAZZY.header(number / 100 + 3e-4 * BODIES.index(body))
        pose = JAZZY.make(
            "geometry_msgs/PoseStamped", header=header, pose=JAZZY.pose((number, 0, 0))
        )
        frames += [(frame, number) for frame in skeleton.update(body, pose, 0.0)]
    frames += [(frame, None) for frame in skeleton.finish()]
    return [({body: at[0] for body, at in frame.points.items()}, when) for frame, when in frames]


@given(st.lists(st.integers(0, 8), min_size=4, max_size=4))
def test_topics_that_lag_one_another_still_make_whole_frames(lags):
    poses = [(body, number) for number in range(40) for body in BODIES]
    poses.sort(key=lambda pose: pose[1] + lags[BODIES.index(pose[0])])
    assert [points for points, _ in gather(poses)] == [dict.fromkeys(BODIES, n) for n in range(40)]


def test_a_hidden_body_is_left_out_and_delays_only_the_next_frames():
    hidden = {20, *range(40, 80)}
    poses = [(b, n) for n in range(100) for b in BODIES if b != "b" or n not in hidden]
    frames = gather(poses)
    expected = [dict.fromkeys("acd" if n in hidden else BODIES, n) for n in range(100)]
    assert [points for points, _ in frames] == expected
    delays = np.array([when - number for number, (_, when) in enumerate(frames)])
    assert delays.max() <= 11 and not delays[25:40].any() and not delays[55:].any()


def test_a_looped_bag_starts_afresh():
    poses = [(body, number) for number in [*range(60)] * 2 for body in BODIES]
    assert [points["a"] for points, _ in gather(poses)] == [*range(60)] * 2
