"""Retargeting, checked by where the robot's links end up."""

import numpy as np
import pytest

from primitive_control.model.dynamics import Dynamics
from primitive_control.planning.human_pose import as_human
from primitive_core import human
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library, defensive_posture
from primitive_io.recording import read_motion


def limb_errors(robot, angles, poses):
    """(frames, 4) degrees between the robot's upper arms and forearms and the person's."""
    places, person = Dynamics(robot.model).poses(poses)[0], human.landmark_positions(angles)
    errors = []
    for side in human.SIDES:
        roles = [f"{side}_{name}" for name in ("shoulder", "elbow", "hand")]
        ours = np.diff(places[:, [robot.bodies[role] for role in roles]], axis=1)
        theirs = np.diff(person[:, [human.LANDMARKS.index(role) for role in roles]], axis=1)
        sine = np.linalg.norm(np.cross(ours, theirs), axis=-1)
        errors.append(np.degrees(np.arctan2(sine, (ours * theirs).sum(axis=-1))))
    return np.hstack(errors)


def strike(name, mixing=None):
    return np.nan_to_num(
        builtin_library()[name].motion(mixing, rate=60).select(human.JOINTS).angles
    )


@pytest.mark.parametrize("robot", ["humanoid", "g1", "ares"], indirect=True)
def test_real_boxing_is_followed_closely_smoothly_and_within_the_limits(robot, data):
    angles = np.nan_to_num(read_motion(data / "cmu/13_17.amc").select(human.JOINTS).angles[:900:2])
    poses = robot.retargeter.follow(angles)
    assert np.median(limb_errors(robot, angles, poses)) < 5
    assert (poses >= robot.lower).all() and (poses <= robot.upper).all()
    assert abs(np.diff(poses, 2, axis=0)).max() < 2 * abs(np.diff(angles, 2, axis=0)).max()


def test_the_strikes_stay_clear_of_the_shoulders_gimbal_lock(humanoid):
    for primitive in builtin_library():
        for mixing in primitive.mixing[[0, -1]]:
            poses = humanoid.retargeter.follow(strike(primitive.name, mixing))
            axes = Dynamics(humanoid.model).poses(poses)[2]
            for side in human.SIDES:
                first = humanoid.joints.index(f"{side}_shoulder_pitch")
                assert abs(np.linalg.det(axes[:, first : first + 3])).min() > 0.5


@pytest.mark.parametrize("robot", ["humanoid", "g1"], indirect=True)
def test_no_joint_sticks_at_a_limit(robot):
    random = np.random.default_rng(0)
    angles = np.tile(defensive_posture(), (50, 1))
    for _ in range(12):
        corner = np.where(random.random(len(robot.joints)) < 0.5, robot.lower, robot.upper)
        poses = robot.retargeter.follow(angles, corner)
        assert limb_errors(robot, angles, poses)[-1].max() < 5


def test_the_robot_s_movement_reads_back_as_the_person_s(humanoid):
    angles = strike("uppercut")
    motion = Motion(
        np.arange(len(angles)) / 60, humanoid.joints, humanoid.retargeter.follow(angles)
    )
    back = as_human(humanoid, motion).angles
    assert back[:, :20] == pytest.approx(angles[:, :20], abs=0.03)
    assert np.isnan(back[:, 20:]).all()
