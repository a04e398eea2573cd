import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from primitive_core import human
from primitive_core.inverse_kinematics import joint_angles
from primitive_core.motion import Points
from primitive_core.rotations import swing_twist
from primitive_perception.tracking.kinematics import SteadyKinematics
from primitive_perception.tracking.tracker import Tracker

HINGES = [i for i, joint in enumerate(human.JOINTS) if joint.endswith(("elbow", "knee"))]


def pose(**degrees):
    return np.radians([degrees.get(joint, 0) for joint in human.JOINTS])


def random_poses(count=200):
    random = np.random.default_rng(0)
    angles = random.uniform(-1, 1, (count, len(human.JOINTS)))
    angles[:, HINGES] = random.uniform(0.5, 2.4, (count, len(HINGES)))
    return angles


def direction(angles, limb):
    return human.limb_directions(angles)[..., human.LIMBS.index(limb), :]


def test_swing_twist_agrees_with_scipy():
    turns = np.random.default_rng(1).normal(size=(50, 3))
    turns[0] = 0
    expected = Rotation.from_rotvec(turns * [1, 1, 0]) * Rotation.from_rotvec(turns * [0, 0, 1])
    np.testing.assert_allclose(swing_twist(turns), expected.as_matrix(), atol=1e-12)


@pytest.mark.parametrize(
    ("angles", "limb", "expected"),
    [
        ({}, "left_upper_arm", (0, 0, -1)),
        ({"right_elbow": 90}, "right_forearm", (1, 0, 0)),
        ({"left_elbow": 90, "left_shoulder_twist": 90}, "left_forearm", (0, 1, 0)),
        ({"left_shoulder_elevation": 180}, "left_upper_arm", (0, 0, 1)),
        ({"left_shoulder_elevation": 90, "left_shoulder_sweep": -45}, "left_upper_arm", (1, 0, 0)),
        (
            {"right_shoulder_elevation": 90, "right_shoulder_sweep": 45},
            "right_upper_arm",
            (0, -1, 0),
        ),
        ({"left_hip_flexion": 90}, "left_thigh", (1, 0, 0)),
        ({"right_hip_abduction": 90}, "right_thigh", (0, -1, 0)),
        ({"left_knee": 90}, "left_shin", (-1, 0, 0)),
        ({"waist_pitch": 90}, "torso", (1, 0, 0)),
        ({"neck_roll": 90}, "head", (0, -1, 0)),
    ],
)
def test_the_documented_signs(angles, limb, expected):
    np.testing.assert_allclose(direction(pose(**angles), limb), expected, atol=1e-9)


def test_angles_do_not_depend_on_place_heading_or_size():
    angles = random_poses()
    turn = Rotation.from_euler("z", 2.4).as_matrix()
    elsewhere = human.landmark_positions(angles) @ turn.T * 0.6 + (3, -7, 1)
    np.testing.assert_allclose(joint_angles(elsewhere), angles, atol=1e-8)


def test_mirrored_angles_give_the_mirrored_body():
    angles = random_poses(10)
    swapped = [human.LANDMARKS.index(human.mirror_name(name)) for name in human.LANDMARKS]
    np.testing.assert_allclose(
        human.landmark_positions(human.mirror_angles(angles)),
        human.landmark_positions(angles)[:, swapped] * (1, -1, 1),
        atol=1e-12,
    )


def test_a_missing_wrist_costs_only_the_angles_that_need_it():
    angles = random_poses(3)
    positions = human.landmark_positions(angles)
    positions[:, human.LANDMARKS.index("left_wrist")] = np.nan
    solved = joint_angles(positions)
    lost = np.isnan(solved[0])
    assert set(np.array(human.JOINTS)[lost]) == set(human.PARTS["left_arm"][2:])
    np.testing.assert_allclose(solved[:, ~lost], angles[:, ~lost], atol=1e-8)
    assert np.isfinite(direction(solved, "left_upper_arm")).all()
    assert np.isnan(direction(solved, "left_forearm")).all()


@pytest.mark.parametrize("axis", ["x", "y", "z"])
def test_angles_are_continuous_where_euler_angles_lock(axis):
    """The arm passes through hanging, sideways, forwards and overhead, at times straight."""
    times = np.arange(480) / 120
    start = {"x": (0, 0, -1), "y": (0, 0, -1), "z": (0, 1, 0)}[axis]
    sweep = np.linspace(-0.3, 3.3 if axis != "z" else 2.2, len(times)) * (1 if axis == "x" else -1)
    turn = Rotation.from_euler(axis, sweep[:, None])
    bend = 0.8 * np.sin(times * 2.5)[:, None] ** 2
    upper = turn.apply(start)
    forearm = np.cos(bend) * upper + np.sin(bend) * turn.apply((1, 0, 0))

    positions = np.tile(human.landmark_positions(pose()), (len(times), 1, 1))
    shoulder, elbow, wrist = (
        human.LANDMARKS.index(f"left_{name}") for name in ("shoulder", "elbow", "wrist")
    )
    positions[:, elbow] = positions[:, shoulder] + 0.3 * upper
    positions[:, wrist] = positions[:, elbow] + 0.26 * forearm
    positions += np.random.default_rng(2).normal(0, 0.001, positions.shape)
    motion = Tracker().track(Points(times, human.LANDMARKS, positions))

    arm = motion.select(human.PARTS["left_arm"][:4]).angles
    assert np.degrees(np.abs(np.diff(arm, axis=0))).max() < 6
    agreement = (direction(motion.angles, "left_forearm") * forearm).sum(axis=1)
    twist_has_shown = times > 0.3  # the arm starts straight
    assert np.degrees(np.arccos(agreement[twist_has_shown].min())) < 6


def test_solving_frame_by_frame_equals_solving_at_once():
    positions = human.landmark_positions(random_poses(40) * 0.3)
    positions = np.pad(positions, ((0, 0), (0, 2), (0, 0)), constant_values=np.nan)  # no toes
    positions[10:14, human.LANDMARKS.index("left_elbow")] = np.nan
    positions[20] = np.nan
    times = np.arange(40) / 30
    solver = SteadyKinematics()
    streamed = [solver.update(times[i : i + 1], positions[i : i + 1])[0] for i in range(40)]
    whole = SteadyKinematics().update(times, positions)
    np.testing.assert_allclose(streamed, whole, atol=1e-12)
