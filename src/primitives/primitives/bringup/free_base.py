"""A robot that stands on Gazebo's floor: nothing holds its base, and it carries an IMU."""

import warnings
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from scipy.spatial.transform import Rotation

from primitive_control.model.robot import Robot
from primitive_control.model.stance import Stance
from primitive_control.model.urdf import WORLD, child
from primitive_core.arrays import Array

_IMU_RATE = 200  # Hz
_THICKNESS = 0.01  # metres, of a sole that the URDF gives no collision shape
_FRICTION = "0.8"


def free_urdf(urdf: str, robot: Robot, stance: Stance, topic: str) -> str:
    """What to spawn.

    Args:
        urdf: As `gazebo_urdf` gives it.
        robot, stance: The robot, and how it stands.
        topic: The IMU's, in Gazebo.
    """
    tree, legs = ElementTree.fromstring(urdf), stance.legs
    for joint in tree.findall("joint"):
        if child(joint, "parent").get("link") == WORLD:
            tree.remove(joint)
    links = {link.get("name"): link for link in tree.findall("link")}
    tree.remove(links[WORLD])
    # Gazebo's joints have no rotor inertia, so the link that each one turns gets it.
    for body, rotor in zip(robot.model.jnt_bodyid, stance.floating.dof_armature[6:], strict=True):
        inertia = child(child(links[robot.model.body(body).name], "inertial"), "inertia")
        for moment in ("ixx", "iyy", "izz"):
            inertia.set(moment, repr(float(inertia.get(moment, 0)) + float(rotor)))
    for foot, offset, mount in zip(legs.feet, legs.offsets, legs.mounts, strict=True):
        name = robot.model.body(foot).name
        if links[name].find("collision") is None:
            sole = SubElement(links[name], "collision")
            centre = offset + mount[:, 2] * _THICKNESS / 2
            SubElement(sole, "origin", xyz=_text(centre), rpy=_text(_rpy(mount)))
            size = f"{_text(2 * stance.half)} {_THICKNESS}"
            SubElement(SubElement(sole, "geometry"), "box", size=size)
        _fill(SubElement(tree, "gazebo", reference=name), mu1=_FRICTION, mu2=_FRICTION)
    base = SubElement(tree, "gazebo", reference=robot.base_link)
    sensor = SubElement(base, "sensor", name="imu", type="imu")
    _fill(sensor, always_on="true", update_rate=str(_IMU_RATE), topic=topic)
    _fill(SubElement(SubElement(sensor, "imu"), "orientation_reference_frame"), localization="ENU")
    system = {"filename": "gz-sim-imu-system", "name": "gz::sim::systems::Imu"}
    SubElement(SubElement(tree, "gazebo"), "plugin", system)
    return ElementTree.tostring(tree, encoding="unicode")


def solid_world(world: str) -> str:
    """The text of a `world` file, with a floor that can be stood on wherever one is drawn."""
    tree = ElementTree.fromstring(world)
    for link in tree.iterfind("world/model[@name='floor']/link"):
        SubElement(link, "collision", name="floor").extend(link.findall("visual/geometry"))
    return ElementTree.tostring(tree, encoding="unicode")


def spawn_pose(stance: Stance, posture: Array) -> list[str]:
    """Arguments for `ros_gz_sim create` that stand a robot of this `stance` in its `posture`."""
    origin, rotation = stance.locate(posture)
    values = [*origin, *_rpy(rotation @ stance.mount)]
    return [f"-{name}={value:.6f}" for name, value in zip("xyzRPY", values, strict=True)]


def _fill(parent: Element, **texts: str) -> None:
    for tag, text in texts.items():
        SubElement(parent, tag).text = text


def _rpy(rotation: Array) -> Array:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of gimbal lock, at which the angles are still right
        return Rotation.from_matrix(rotation).as_euler("xyz")


def _text(numbers: Array) -> str:
    return " ".join(f"{number:.6f}" for number in numbers)
