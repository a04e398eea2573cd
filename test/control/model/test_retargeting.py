"""Retargeting, checked by where the robot's links end up."""

import numpy as np
import pytest

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import load_robot
from primitive_control.planning.human_pose import as_human
from primitive_core import human
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library, defensive_posture
from primitive_io.recording import read_motion
from primitive_learning.training.examples import learn_primitive
from support.postures import person
from support.urdfs import saved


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


def test_a_shoulder_at_its_limit_does_not_swing_right_round_for_a_few_degrees(g1, data):
    wave = learn_primitive("wave", [read_motion(data / "kard/two_hand_wave/s01_t1.npz")])
    angles = np.nan_to_num(wave.motion(rate=24).select(human.JOINTS).angles)
    poses = g1.retargeter.follow(angles)
    assert np.ptp(poses[:, g1.joints.index("left_shoulder_pitch_joint")]) < 4
    assert limb_errors(g1, angles, poses)[-1].max() < 5  # it does come down


def test_arms_still_reach_for_the_floor_in_a_bow_that_is_too_deep_for_the_waist(g1):
    angles = np.array([person(shoulder_elevation=a, elbow=0.2) for a in np.linspace(0, 1.4, 20)])
    angles[:, human.JOINTS.index("waist_pitch")] = np.linspace(0, 1.4, 20)
    poses = g1.retargeter.follow(angles)
    assert poses[-1, g1.joints.index("waist_pitch_joint")] == pytest.approx(0.52, abs=0.01)
    assert limb_errors(g1, angles, poses).max() < 5


def test_hands_that_meet_in_the_person_meet_in_a_broad_shouldered_robot(tmp_path, humanoid):
    broad = load_robot(saved(tmp_path, humanoid.urdf.replace('0.19 0.5"', '0.3 0.5"')))
    angles = np.array(
        [
            person(shoulder_elevation=1.2, shoulder_sweep=s, elbow=0.6)
            for s in np.linspace(0, -0.95, 30)
        ]
    )
    marks = [human.LANDMARKS.index(f"{side}_hand") for side in human.SIDES]
    theirs = np.linalg.norm(np.diff(human.landmark_positions(angles)[:, marks], axis=1), axis=-1)
    poses = broad.retargeter.follow(angles)
    hands = Dynamics(broad.model).poses(poses)[0][
        :, [broad.bodies[f"{s}_hand"] for s in human.SIDES]
    ]
    ours = np.linalg.norm(np.diff(hands, axis=1), axis=-1)
    assert theirs.min() < 0.1 and ours.min() < 0.1
    assert ours[0] == pytest.approx(theirs[0] + 0.22, abs=0.02)  # apart, the directions count


@pytest.mark.parametrize("robot", ["g1", "ares"], indirect=True)
@pytest.mark.parametrize("roles", [("shoulder", "elbow", "hand"), ("hip", "knee", "foot")])
def test_an_elbow_and_a_knee_sweep_as_far_as_the_person_s(robot, roles):
    bends = np.linspace(0.2, 1.9, 25)
    angles = np.array(
        [person(shoulder_elevation=0.6, elbow=b, hip_flexion=b / 2, knee=b) for b in bends]
    )
    positions = Dynamics(robot.model).poses(robot.retargeter.follow(angles))[0]
    bones = np.diff(positions[:, [robot.bodies[f"left_{role}"] for role in roles]], axis=1)
    bones /= np.linalg.norm(bones, axis=-1, keepdims=True)
    assert np.ptp(np.arccos((bones[:, 0] * bones[:, 1]).sum(axis=1))) == pytest.approx(1.7, rel=0.1)


def test_the_robot_s_movement_reads_back_as_the_person_s(humanoid):
    angles = strike("uppercut")
    motion = Motion(
        np.arange(len(angles)) / 60, humanoid.joints, humanoid.retargeter.follow(angles)
    )
    back = as_human(humanoid, motion).angles
    assert back[:, :20] == pytest.approx(angles[:, :20], abs=0.03)
    assert np.isnan(back[:, 20:]).all()


@pytest.mark.parametrize("clip", ["high_wave/s07_t1.npz", "two_hand_wave/s05_t1.npz"])
def test_an_arm_that_rises_through_the_gimbal_lock_reaches_overhead_and_comes_back(g1, data, clip):
    """The G1's shoulder locks with the arm out to the side, and one way on ends at a limit."""
    angles = np.nan_to_num(read_motion(data / "kard" / clip).select(human.JOINTS).angles)
    poses = g1.retargeter.refine(angles, g1.retargeter.follow(angles))
    assert limb_errors(g1, angles, poses).max() < 10
