"""Any robot as Gazebo and ros2_control need it: its URDF, and its controller file."""

from pathlib import Path
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

import numpy as np

from primitive_control.model.dynamics import TIMESTEP, Dynamics
from primitive_control.model.robot import Robot
from primitive_control.model.urdf import LEAST_INERTIA, LEAST_MASS, child, mounts, moving_joints
from primitive_core.arrays import Array

BROADCASTER, CONTROLLER = "joint_state_broadcaster", "pd_controller"
#: The topic on which the controller manager and RViz get the URDF, which nobody else publishes on.
OWN_DESCRIPTION = "primitives/robot_description"
_STATE_RATE = 100  # Hz, of joint_states
_SOLE = 0.05  # metres from the origin of the lowest link to the floor


def controller_parameters(robot: Robot) -> dict[str, Any]:
    """The PD effort controller of a `robot`, with the gains that the embedded simulator uses.

    The controller repeats its last torque when /clock is late, and light links then chatter.
    Their kd is therefore the joint's own damping, and is fed forward on the reference velocity.
    """
    gains = {
        joint: {"p": kp, "d": 0.0 if light else kd, "ff_velocity_scale": kd if light else 0.0}
        for joint, kp, kd, light in zip(
            robot.joints, robot.kp.tolist(), _damping(robot).tolist(), robot.light, strict=True
        )
    }
    nodes = {
        "controller_manager": {
            "update_rate": round(1 / TIMESTEP),
            # Kilted's default would clip the torque by the joint's speed and place as well.
            "enforce_command_limits": False,
            BROADCASTER: {"type": "joint_state_broadcaster/JointStateBroadcaster"},
            CONTROLLER: {"type": "joint_trajectory_controller/JointTrajectoryController"},
        },
        BROADCASTER: {"update_rate": _STATE_RATE, "frame_id": robot.base_link},
        CONTROLLER: {
            "joints": list(robot.joints),
            "command_interfaces": ["effort"],
            "state_interfaces": ["position", "velocity"],
            "gains": gains,
        },
    }
    return {f"/**/{name}": {"ros__parameters": values} for name, values in nodes.items()}


def standing_urdf(robot: Robot) -> Element:
    """The URDF of a `robot`, raised to stand on the floor if its base was at the origin."""
    urdf = ElementTree.fromstring(robot.urdf)
    dynamics = Dynamics(robot.model)
    dynamics.pose(robot.posture)
    origin, *others = mounts(urdf)
    if robot.stance:
        origin.set("xyz", " ".join(f"{value:.4f}" for value in robot.stance.origin))
    elif not others and "xyz" not in origin.attrib:
        origin.set("xyz", f"0 0 {_SOLE - dynamics.positions[:, 2].min():.3f}")
    return urdf


def gazebo_urdf(
    robot: Robot, controllers: Path, namespace: str = "/", posture: Array | None = None
) -> str:
    """The URDF with a <ros2_control> block for every joint, in place of any that it came with.

    Args:
        robot: The robot.
        controllers: The file that holds `controller_parameters`.
        namespace: Of the controller manager.
        posture: (joints,), in radians: how it starts. By default, the robot's own posture.
    """
    urdf, posture = standing_urdf(robot), robot.posture if posture is None else posture
    for element in list(urdf):
        plugins = "".join(plugin.get("filename", "") for plugin in element.iter("plugin"))
        if element.tag in ("ros2_control", "transmission") or "_control" in plugins:
            urdf.remove(element)

    system = SubElement(urdf, "ros2_control", name="gazebo", type="system")
    SubElement(SubElement(system, "hardware"), "plugin").text = "gz_ros2_control/GazeboSimSystem"
    described = {joint.get("name"): joint for joint in moving_joints(urdf)}
    for index, name in enumerate(robot.joints):
        _adapt_joint(urdf, described[name], robot, index)
        joint = SubElement(system, "joint", name=name)
        SubElement(joint, "command_interface", name="effort")
        position = SubElement(joint, "state_interface", name="position")
        SubElement(position, "param", name="initial_value").text = f"{posture[index]:.6f}"
        SubElement(joint, "state_interface", name="velocity")
        SubElement(joint, "state_interface", name="effort")

    plugin = SubElement(
        SubElement(urdf, "gazebo"),
        "plugin",
        filename="gz_ros2_control-system",
        name="gz_ros2_control::GazeboSimROS2ControlPlugin",
    )
    SubElement(plugin, "parameters").text = str(controllers)
    ros = SubElement(plugin, "ros")
    SubElement(ros, "namespace").text = namespace
    SubElement(ros, "remapping").text = f"robot_description:={OWN_DESCRIPTION}"
    return ElementTree.tostring(urdf, encoding="unicode")


def _damping(robot: Robot) -> Array:
    """(joints,) kd. DART leaves damping out of its contacts, so much of it weakens a loaded leg."""
    return robot.kd / np.where(robot.stance.heavy, 3, 1) if robot.stance else robot.kd


def _adapt_joint(urdf: Element, joint: Element, robot: Robot, index: int) -> None:
    """Make Gazebo's joint the one that the motor controller plans for."""
    for mimic in joint.findall("mimic"):
        joint.remove(mimic)
    limit = child(joint, "limit")
    limit.set("effort", f"{robot.effort[index]:g}")
    if not float(limit.get("velocity", 0)):
        limit.set("velocity", f"{robot.velocity[index]:g}")
    if robot.light[index]:
        dynamics = child(joint, "dynamics")
        dynamics.set(
            "damping", repr(float(dynamics.get("damping", 0)) + float(_damping(robot)[index]))
        )

    # Gazebo silently drops a link that has no mass, and every joint below it.
    moved = child(joint, "child").get("link")
    link = next(link for link in urdf.findall("link") if link.get("name") == moved)
    inertial = child(link, "inertial")
    if float(child(inertial, "mass").get("value", 0)) < LEAST_MASS:
        child(inertial, "mass").set("value", repr(LEAST_MASS))
        moments = dict.fromkeys(("ixx", "iyy", "izz"), repr(LEAST_INERTIA))
        child(inertial, "inertia").attrib = moments | dict.fromkeys(("ixy", "ixz", "iyz"), "0")
