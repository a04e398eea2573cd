"""Gazebo with ros2_control. Each step starts when the one before has succeeded."""

import os
import tempfile
from pathlib import Path

import yaml
from launch import Action
from launch.actions import ExecuteProcess, RegisterEventHandler
from launch.event_handlers import OnShutdown

from primitive_control.model.robot import Robot
from primitives.bringup.lifetimes import essential, then
from primitives.bringup.ros2_control import (
    BROADCASTER,
    CONTROLLER,
    controller_parameters,
    gazebo_urdf,
)
from primitives.bringup.site import Site
from primitives.share import share_folder

_PATIENCE = "120"  # seconds: a first start with a window is slow


def start_gazebo(site: Site, robot: Robot, gui: bool, when_ready: list[Action]) -> list[Action]:
    """`when_ready` starts once the PD controller is active."""
    scratch = tempfile.TemporaryDirectory(prefix="primitives-")
    controllers = Path(scratch.name, "controllers.yaml")
    controllers.write_text(yaml.safe_dump(controller_parameters(robot)), encoding="utf-8")
    site = Site(site.namespace, site.environment | _environment(site))

    def activate(controller: str, afterwards: list[Action]) -> list[Action]:
        waits = ("controller-manager", "service-call", "switch")
        timeouts = [word for wait in waits for word in (f"--{wait}-timeout", _PATIENCE)]
        arguments = (controller, "--param-file", str(controllers), *timeouts)
        ended = then(f"activating {controller}", afterwards)
        return [site.program("controller_manager", "spawner", *arguments, on_exit=ended)]

    world = str(share_folder() / "config/world.sdf")
    # Not through ros_gz_sim's launch file, whose shell would keep a signal from the server.
    server = ExecuteProcess(
        cmd=["gz", "sim", "-r", *([] if gui else ["-s"]), world],
        name="gazebo",
        prefix="nice -n 10",  # on a busy machine it should slow down, not outrun the controller
        output="screen",
        additional_env=site.environment,
        on_exit=essential("Gazebo"),
    )
    bridge = site.program(
        *("ros_gz_bridge", "parameter_bridge", "/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock"),
        name="clock_bridge",
        on_exit=essential("the clock bridge"),
    )
    spawn = site.program(
        *("ros_gz_sim", "create", "-world", "primitives", "-topic", "robot_description"),
        on_exit=then("spawning the robot", activate(BROADCASTER, activate(CONTROLLER, when_ready))),
    )
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: scratch.cleanup())),
        server,
        bridge,
        site.state_publisher(gazebo_urdf(robot, controllers, site.namespace), sim_time=True),
        spawn,
    ]


def _environment(site: Site) -> dict[str, str]:
    """Gazebo finds ROS's plugins, and keeps to this machine whenever DDS does."""
    searched = [os.environ.get(f"{kind}_PATH") for kind in ("GZ_SIM_SYSTEM_PLUGIN", "LD_LIBRARY")]
    environment = {"GZ_SIM_SYSTEM_PLUGIN_PATH": os.pathsep.join(filter(None, searched))}
    if site.environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST":
        environment["GZ_IP"] = os.environ.get("GZ_IP", "127.0.0.1")
    return environment
