"""The ways in which published humanoids differ from the built-in ones, each in a small URDF."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import load_robot
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.vocabulary import builtin_library
from primitives.robots import open_robot
from support.urdfs import joint, link, one_arm, saved

ARM = ("left_shoulder", "left_elbow", "left_hand")


def arm_error(robot):
    """Degrees between the left arm's bones and a person's, at worst, through an upright jab."""
    angles = np.nan_to_num(builtin_library()["jab"].motion(rate=30).select(human.JOINTS).angles)
    angles[:, :3] = 0
    places = Dynamics(robot.model).poses(robot.retargeter.follow(angles))[0]
    ours = np.diff(places[:, [robot.bodies[role] for role in ARM]], axis=1)
    marks = [human.LANDMARKS.index(name) for name in (*ARM[:2], "left_wrist")]
    theirs = np.diff(human.landmark_positions(angles)[:, marks], axis=1)
    sine = np.linalg.norm(np.cross(ours, theirs), axis=-1)
    return np.degrees(np.arctan2(sine, (ours * theirs).sum(axis=-1))).max()


def chain(*steps):
    """A trunk, and from it each (name, *arguments of `joint`)."""
    parts, parent = [link("Trunk")], "Trunk"
    for name, *arguments in steps:
        parts += [link(name), joint(parent, name, *arguments)]
        parent = name
    return f'<robot name="chain">{"".join(parts)}</robot>'


def forward_arm(twist_at="0.3 0 0", bend_at="0 0 0", hand=("LFist", "0.3 0 0", "1 0 0", "fixed")):
    """It points forward at zero, and an "elbow" joint twists it before another bends it."""
    return chain(
        ("LShoulderPitch", "0 0.2 0.5"),
        ("LShoulderRoll", "0 0 0", "0 0 1"),
        ("LElbowYaw", twist_at, "1 0 0"),
        ("LElbowRoll", bend_at, "0 0 1", "revolute", (-2.6, 0)),
        hand,
    )


@pytest.mark.parametrize("urdf", [forward_arm(), forward_arm("0.1 0 0", "0.2 0 0")])
def test_the_elbow_is_the_joint_that_bends(tmp_path, urdf):
    robot = load_robot(saved(tmp_path, urdf))
    assert robot.links["left_elbow"] == "LElbowRoll"
    assert arm_error(robot) < 3


def test_any_link_at_the_elbow_may_be_named(tmp_path):
    links = "torso: Trunk, left_shoulder: LShoulderRoll, left_elbow: LElbowYaw, left_hand: LFist"
    assert arm_error(load_robot(saved(tmp_path, forward_arm(), f"links: {{{links}}}"))) < 3


def test_an_elbow_that_must_first_be_turned_over_is_not_left_straight(tmp_path):
    urdf = forward_arm().replace('lower="-2.6" upper="0"', 'lower="0" upper="2.6"')
    urdf = urdf.replace(
        '<axis xyz="0 0 1"/><limit lower="0"', '<axis xyz="0 1 0"/><limit lower="0"'
    )
    assert arm_error(load_robot(saved(tmp_path, urdf))) < 10


def test_a_joint_that_closes_the_hand_is_left_alone(tmp_path):
    robot = load_robot(saved(tmp_path, forward_arm(hand=("LHand", "0.3 0 0", "1 0 0"))))
    assert robot.retargeter.parts["left_arm"].tolist() == [True] * 4 + [False]
    assert arm_error(robot) < 3


def test_links_that_are_only_numbered_are_told_by_their_geometry(tmp_path):
    places = ("0 0.2 0.5", "0 0 0", "0 0 -0.1", "0 0 -0.2", "0 0 -0.1", "0 0 -0.2", "0 0 0")
    axes = ("0 1 0", "1 0 0", "0 0 1", "0 1 0", "0 0 1", "0 1 0", "1 0 0")
    steps = [(f"arm_left_{n}", *step) for n, step in enumerate(zip(places, axes, strict=True), 1)]
    robot = load_robot(saved(tmp_path, chain(*steps)))
    assert [robot.links[role] for role in ARM] == ["arm_left_2", "arm_left_4", "arm_left_7"]
    assert robot.links["torso"] == "Trunk"


@pytest.mark.parametrize(("hand", "length"), [(None, 0.3), ("[0, 0, -0.25]", 0.25)])
def test_a_forearm_with_no_hand_link_ends_where_it_is_said_to(tmp_path, hand, length):
    urdf = re.sub('<link name="LHand">.*</joint>', "", one_arm())
    links = "torso: Trunk, left_shoulder: LShoulderRoll, left_elbow: LElbow"
    settings = hand and f"links: {{{links}, left_hand: {{link: LElbow, xyz: {hand}}}}}"
    robot = load_robot(saved(tmp_path, urdf, settings))
    place = Dynamics(robot.model).position(robot.model.qpos0, robot.bodies["left_hand"])
    assert place == pytest.approx([0, 0.2, 0.2 - length])
    assert Rehearsal(robot, builtin_library()).perform("jab").target_error < 0.01


@pytest.mark.parametrize("turns", [(0, 0, 2), (0, 0, -1), (-1, 0, 0), (0, 1, 1)])
def test_a_robot_that_faces_another_way_or_has_y_up_is_turned(tmp_path, g1, turns):
    tree = ElementTree.fromstring(g1.urdf)
    [mount] = tree.findall("joint/parent[@link='world']/..")
    rpy = " ".join(str(turn * np.pi / 2) for turn in turns)
    ElementTree.SubElement(mount, "origin", rpy=rpy, xyz="0.1 0.2 0.3")
    robot = load_robot(saved(tmp_path, ElementTree.tostring(tree, encoding="unicode")))
    assert robot.posture == pytest.approx(g1.posture, abs=1e-6)
    ours, theirs = (Dynamics(each.model).poses(g1.posture[None])[0] for each in (robot, g1))
    assert ours == pytest.approx(theirs, abs=1e-6)
    [origin] = ElementTree.fromstring(robot.urdf).findall("joint/parent[@link='world']/../origin")
    assert Rotation.from_euler("xyz", [*map(float, origin.get("rpy").split())]).magnitude() < 1e-6


def test_an_impossible_inertia_is_repaired_with_a_warning(tmp_path, caplog):
    robot = open_robot(saved(tmp_path, one_arm().replace('ixy="0"', 'ixy="0.02"', 2)))
    assert "2 links have an impossible inertia" in caplog.text
    assert robot.model.body("LShoulderPitch").inertia == pytest.approx([0.02] * 3)


def test_a_heavily_damped_joint_is_asked_for_no_more_speed_than_it_has(tmp_path):
    robot = load_robot(saved(tmp_path, one_arm().replace("<axis", '<dynamics damping="20"/><axis')))
    assert robot.velocity.tolist() == [2] * 4  # 40 of its 80 N·m
    assert Rehearsal(robot, builtin_library()).perform("jab").tracking_error < 0.01


@pytest.mark.parametrize(
    ("settings", "warning"),
    [
        ("", None),
        ("limits: {LShoulderPitch_j: {effort: 5}}", "LShoulderPitch_j will sag"),
        ("limits: {LElbow_j: {lower: -0.1, upper: 0.1}}", "from a boxer's guard"),
    ],
)
def test_a_robot_that_will_perform_badly_says_why(tmp_path, caplog, settings, warning):
    load_robot(saved(tmp_path, settings=settings))
    assert not caplog.text
    open_robot(saved(tmp_path, settings=settings))
    assert warning in caplog.text if warning else not caplog.text
