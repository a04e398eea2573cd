"""Bending paths clear, judged by MuJoCo's contacts on the robot's real shapes."""

import numpy as np
import pytest

from benchmarks.overlap import Judge, g1_with_meshes
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import load_robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from support.postures import person

OPEN = person(shoulder_elevation=1.3, elbow=0.5)
CLAP = person(shoulder_elevation=1.3, shoulder_sweep=-0.95, elbow=0.5)
CROSSED = person(
    shoulder_elevation=1.3, shoulder_sweep=-1.45, elbow=0.5, left_shoulder_elevation=1.35
)


@pytest.fixture(scope="module")
def g1_meshes():
    return load_robot(
        g1_with_meshes(fetch=False) or pytest.skip("the G1's meshes come with a benchmark")
    )


def there_and_back(robot, start, apex, repeats=1):
    times = np.linspace(0, 1.5 * repeats, 150 * repeats + 1)
    share = np.sin(np.pi * times[:151, None] / 1.5) ** 2
    poses = robot.retargeter.follow(start + share * (apex - start))
    poses = np.vstack([poses[:1], *[poses[1:]] * repeats])
    return Trajectory(times, poses, np.gradient(poses, times, axis=0), 0 * poses)


def bent(robot, trajectory, pinned=(0.0,)):
    free = np.ones(len(robot.joints), dtype=bool)
    return SelfCollisionAvoidance(robot).around(trajectory, free, robot.posture, pinned)


def test_a_clear_path_is_returned_as_it_is(humanoid):
    trajectory = there_and_back(humanoid, OPEN, person(shoulder_elevation=2.0))
    assert bent(humanoid, trajectory) is trajectory


@pytest.mark.parametrize("robot", ["humanoid", "ares", "g1_meshes"], indirect=True)
def test_a_clap_touches_and_does_not_overlap(robot):
    judge, trajectory = Judge(robot), there_and_back(robot, OPEN, CLAP)
    assert judge.overlap(trajectory.positions[60:90])[0] > 0.02
    poses = bent(robot, trajectory).positions
    assert judge.overlap(poses)[0] < 0.006
    assert judge.gap(poses[50:100], robot.links["left_hand"], robot.links["right_hand"]) < 0.006


@pytest.mark.parametrize("robot", ["humanoid", "ares", "g1_meshes"], indirect=True)
def test_arms_cross_smoothly_one_over_the_other(robot):
    judge, trajectory = Judge(robot), there_and_back(robot, OPEN, CROSSED)
    assert judge.overlap(trajectory.positions[::3])[0] > 0.04
    clear = bent(robot, trajectory)
    assert judge.overlap(clear.positions)[0] < 0.006
    offset = clear.positions - trajectory.positions
    hands = [robot.bodies["left_hand"], robot.bodies["right_hand"]]
    before, after = (
        Dynamics(robot.model).poses(t.positions)[0][:, hands] for t in (trajectory, clear)
    )
    assert not offset[0].any() and np.linalg.norm(after - before, axis=-1).max() < 0.15
    assert abs(np.diff(offset, 2, axis=0)).max() / 0.01**2 < 25
    assert clear.velocities == pytest.approx(np.gradient(clear.positions, clear.times, axis=0))
    assert after[75, 0, 1] < after[75, 1, 1]  # they do cross


def test_every_cycle_of_a_long_movement_is_cleared(humanoid):
    poses = bent(humanoid, there_and_back(humanoid, OPEN, CLAP, repeats=8)).positions
    assert Judge(humanoid).overlap(poses)[0] < 0.006


def test_only_the_free_joints_give_way(humanoid):
    trajectory, free = there_and_back(humanoid, OPEN, CLAP), humanoid.retargeter.parts["left_arm"]
    avoidance, poses = SelfCollisionAvoidance(humanoid), trajectory.positions.copy()
    poses[:, free] = avoidance.around(trajectory.columns(free), free, poses, []).positions
    assert Judge(humanoid).overlap(poses)[0] < 0.006


def test_a_path_past_a_joint_limit_is_bent_back_inside_it(humanoid):
    trajectory, neck = there_and_back(humanoid, OPEN, OPEN), humanoid.joints.index("neck_yaw")
    trajectory.positions[:, neck] = 1.7 * np.sin(np.pi * trajectory.times / 1.5) ** 2
    peak = bent(humanoid, trajectory).positions[:, neck].max()
    assert peak == pytest.approx(humanoid.upper[neck], abs=0.011)
