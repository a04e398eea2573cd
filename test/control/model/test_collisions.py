"""The collision model, against geometry worked out by hand and against finite differences."""

import numpy as np
import pytest

from benchmarks.overlap import Judge
from primitive_control.model.robot import load_robot
from support.postures import person
from support.urdfs import link, one_arm, saved


def ball(tag, radius, at="0 0 0"):
    return f'<{tag}><origin xyz="{at}"/><geometry><sphere radius="{radius}"/></geometry></{tag}>'


@pytest.mark.parametrize("tag", ["visual", "collision"])
def test_clearance_is_the_distance_between_the_robot_s_own_shapes(tmp_path, tag):
    urdf = one_arm(ball(tag, 0.1, "0.6 0.07 0.5"))
    robot = load_robot(
        saved(tmp_path, urdf.replace(link("LHand"), link("LHand", extra=ball(tag, 0.06))))
    )
    ahead = np.array([-np.pi / 2, 0, 0, 0])  # the hand is at 0.6, 0.2, 0.5
    assert robot.collisions.clearance(ahead) == pytest.approx(0.13 - 0.16)
    assert Judge(robot).overlap([ahead]) == (pytest.approx(0.03), ("Trunk", "LHand"))


def test_a_robot_with_no_shapes_gets_a_body_on_its_skeleton(g1):
    apart, crossed = (
        g1.retargeter.pose(person(shoulder_elevation=1.5, shoulder_sweep=sweep))
        for sweep in (0, -1.4)
    )
    assert g1.collisions.clearance(apart) > 0 > -0.03 > g1.collisions.clearance(crossed)


@pytest.mark.parametrize("robot", ["humanoid", "ares"], indirect=True)
def test_gradients_match_finite_differences(robot):
    random, errors = np.random.default_rng(0), []
    for pose in random.uniform(robot.lower, robot.upper, (20, len(robot.joints))):
        step = random.normal(0, 1e-3, len(pose))
        near = robot.collisions.contacts(pose[None], 0.04)
        moved = robot.collisions.contacts((pose + step)[None], 0.05, gradients=False)
        after = dict(zip(moved.pairs, moved.room, strict=True))
        for pair, room, gradient in zip(*near[1:], strict=True):
            errors.append(abs(after[pair] - room - gradient @ step))
    assert len(errors) > 30 and np.percentile(errors, 90) < 3e-5  # the changes are about 3e-4


@pytest.mark.parametrize("robot", ["humanoid", "ares"], indirect=True)
def test_a_rest_pose_takes_the_hands_out_of_the_thighs_and_changes_little_else(robot):
    angles = person(shoulder_elevation=-0.1, shoulder_sweep=-0.05)
    raw, rest, judge = robot.retargeter.pose(angles), robot.rest_pose(angles), Judge(robot)
    assert judge.overlap([raw])[0] > 0.01 and judge.overlap([rest])[0] < 0.002
    assert abs(rest - raw).max() < 0.3
