"""Loading robots, and their dynamics against independent calculations."""

import re
import struct
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.link_inference import infer_links
from primitive_control.model.robot import load_robot
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.vocabulary import builtin_library, defensive_posture
from primitives.robots import find_robot, open_robot
from support.urdfs import link, one_arm, saved


def test_the_humanoid_has_twenty_joints_and_a_person_s_mass_and_lengths(humanoid):
    assert {part: mask.sum() for part, mask in humanoid.retargeter.parts.items()} == {
        "waist": 3,
        "neck": 3,
        "left_arm": 7,
        "right_arm": 7,
    }
    assert 70 < humanoid.model.body_mass.sum() < 76
    person = human.landmark_positions(defensive_posture())
    for role in ("left_hand", "right_elbow", "right_shoulder"):
        place = Dynamics(humanoid.model).position(humanoid.posture, humanoid.bodies[role])
        assert place == pytest.approx(person[human.LANDMARKS.index(role)], abs=1e-3)


@pytest.mark.parametrize("robot", ["humanoid", "ares"], indirect=True)
def test_every_link_but_the_world_has_mass(robot):
    links = ElementTree.fromstring(robot.urdf).findall("link")
    assert [link.get("name") for link in links if link.find("inertial") is None] == ["world"]


def test_ares_has_the_paper_s_degrees_of_freedom(ares):
    def count(pattern):
        return sum(bool(re.match(pattern, joint)) for joint in ares.joints)

    assert len({joint.rpartition("_")[0] for joint in ares.joints}) == 44
    assert (count(""), count("spine"), count("neck")) == (132, 72, 3)
    assert count("left_(clavicle|shoulder|elbow|wrist|fingers)") == 15
    assert count("right_(hip|knee|ankle|toes)") == 12


def test_links_are_inferred_from_their_names(humanoid, g1):
    inferred = infer_links(humanoid.model)
    assert {role: inferred[role] for role in ("torso", "head", "left_elbow", "right_hand")} == {
        role: humanoid.links[role] for role in ("torso", "head", "left_elbow", "right_hand")
    }
    assert (g1.links["torso"], g1.links["left_hand"]) == ("torso_link", "left_rubber_hand")
    assert g1.links["right_shoulder"] == "right_shoulder_roll_link"


def test_one_arm_is_enough_to_perform_what_it_can(tmp_path):
    rehearsal = Rehearsal(load_robot(saved(tmp_path)), builtin_library())
    assert rehearsal.perform("jab").target_error < 0.01
    assert "right arm" in rehearsal.perform("uppercut").message


def test_inverse_dynamics_match_a_pendulum(tmp_path):
    robot = load_robot(saved(tmp_path))
    pose, rest, push = np.array([0.7, 0, 0, 0]), np.zeros(4), np.array([2.0, 0, 0, 0])
    arms = np.array([0, 0, 0.15, 0.45, 0.6])  # a kilogram at each
    expected = 9.81 * np.sin(0.7) * arms.sum() + 2 * (arms**2 + 0.01).sum()
    assert Dynamics(robot.model).effort(pose, rest, push)[0] == pytest.approx(expected)


def test_gains_follow_the_inertias_unless_they_are_given(tmp_path):
    derived = load_robot(saved(tmp_path))
    heavier = one_arm().replace('mass value="1"', 'mass value="2"')
    assert load_robot(saved(tmp_path, heavier)).kp[0] > 1.5 * derived.kp[0]
    settings = "gains: {'LShoulder*': {kp: 1e2}, LElbow_j: {kd: 3}}\nlimits: {'*': {velocity: 2}}"
    given = load_robot(saved(tmp_path, settings=settings))
    assert given.kp.tolist() == [100, 100, *derived.kp[2:]]
    assert (given.kd[3], given.velocity.max()) == (3, 2)


def test_a_robot_file_sets_the_rest_of_the_joints_that_it_names(tmp_path):
    plain = load_robot(saved(tmp_path))
    robot = load_robot(saved(tmp_path, settings="rest: {LElbow_j: -0.5}"))
    assert robot.posture == pytest.approx([*plain.posture[:3], -0.5])
    assert robot.rest_pose(defensive_posture(), from_file=False) == pytest.approx(plain.posture)


def test_a_mesh_is_found_in_its_package_and_a_missing_one_is_a_warning(tmp_path, caplog):
    corners = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1]], dtype="<f4")
    faces = [corners[face] for face in ([0, 2, 1], [0, 1, 3], [0, 3, 2], [1, 2, 3])]
    (tmp_path / "my meshes").mkdir()
    (tmp_path / "my meshes/a.STL").write_bytes(
        bytes(80)
        + struct.pack("<I", 4)
        + b"".join(bytes(12) + f.tobytes() + bytes(2) for f in faces)
    )
    (tmp_path / "my meshes/broken.stl").write_text("solid")
    visuals = "".join(
        f'<visual><geometry><mesh filename="package://bot/my meshes/{name}"/></geometry></visual>'
        for name in ("a.STL", "gone.stl", "broken.stl")
    )
    robot = open_robot(saved(tmp_path, one_arm(visuals)))
    assert robot.model.nmesh == 1
    assert f"file://{tmp_path}/my meshes/a.STL" in robot.urdf and "gone" not in robot.urdf
    assert "gone.stl" in caplog.text and "broken.stl" in caplog.text


@pytest.mark.parametrize(
    ("urdf", "cause"),
    [
        ("", "empty"),
        ("time,x\n", "not valid XML"),
        ("<sdf/>", "<sdf>"),
        ('<!DOCTYPE r [<!ENTITY a "b">]><robot/>', "entities"),
        (f"<robot>{link('a')}</robot>", "no joint that moves"),
        (one_arm().replace('parent link="LBicep"', 'parent link="Nope"'), "no link 'Nope'"),
        (one_arm().replace('parent link="Trunk"', 'parent link="LElbow"'), "loop"),
        (one_arm().replace('lower="-3"', 'lower="4"'), "lower ≤ upper"),
        (one_arm().replace('effort="80"', 'effort="much"'), "not a number"),
        (one_arm().replace("0 0.2 0.5", "0 nan 0.5"), "finite"),
        (one_arm().replace("Shoulder", "Thing"), "cannot tell which links"),
        (one_arm('<x:nope xmlns:x="http://www.ros.org/wiki/xacro" a="${1 / 0}"/>'), "xacro"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_urdf_is_refused_with_its_cause(tmp_path, urdf, cause):
    with pytest.raises(InputError, match=f"r.urdf.*{cause}"):
        load_robot(saved(tmp_path, urdf))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ("link: {}", "did you mean 'links'"),
        ("links: [a]", "expected 'name: value'"),
        ("links: {torso: Trunc}", "did you mean 'Trunk'"),
        ("links: {torso: Trunk, left_hand: LHand}", "left_shoulder is missing"),
        (
            "links: {torso: Trunk, left_shoulder: LElbow, left_elbow: LBicep, left_hand: LHand}",
            "must hang from",
        ),
        ("links: {torso: {link: Trunk, xyz: [0, 0]}}", r"torso: expected a link, or .*xyz: \[X"),
        (
            "links: {torso: Trunk, left_shoulder: LBicep, left_elbow: LElbow, left_hand: LElbow}",
            "at the same place.*link: LElbow, xyz",
        ),
        ("gains: {knee: {kp: 1}}", "unknown joint 'knee'"),
        ("gains: {'*': {kp: -1}}", "kp must be a number above 0"),
        ("limits: {'*': {lower: 1, upper: 0}}", "no range"),
        ("rest: {LElbow_j: 4}", "rest: LElbow_j is at 4, outside its limits"),
        ("rest: {LElbow_j: bent}", "rest: LElbow_j: position must be a number"),
        ("rest: {knee: 1}", "rest: unknown joint 'knee'"),
        ("keep_out: {head_radius: .nan}", "head_radius must be"),
    ],
)
def test_bad_settings_are_refused_with_their_cause(tmp_path, settings, cause):
    with pytest.raises(InputError, match=f"r.yaml.*{cause}"):
        load_robot(saved(tmp_path, settings=settings))


@given(st.data())
def test_a_damaged_urdf_loads_or_is_refused(tmp_path, data):
    pieces = re.split(r'("[^"]*")', one_arm())
    for _ in range(2):
        junk = st.sampled_from(
            ["", "0", "0 0 0", "-1", "inf", "1e300", "LHand", "fixed", "floating"]
        )
        pieces[data.draw(st.integers(0, len(pieces) // 2 - 1)) * 2 + 1] = f'"{data.draw(junk)}"'
    try:
        robot = load_robot(saved(tmp_path, "".join(pieces)))
    except InputError as error:
        assert "r.urdf" in str(error)
    else:
        assert np.isfinite([robot.posture, robot.kp, robot.kd, robot.acceleration]).all()


def test_robots_are_found_by_name_or_path(tmp_path):
    assert find_robot("Ares").name == "ares.yaml"
    assert find_robot(saved(tmp_path)) == tmp_path / "r.urdf"
    with pytest.raises(InputError, match="humanoid, ares"):
        find_robot("atlas")
    with pytest.raises(InputError, match="no such file"):
        find_robot("atlas.urdf")
