"""Gazebo with ros2_control. Each step starts when the one before has succeeded."""

import os
import tempfile
from pathlib import Path

import yaml
from launch import Action
from launch.actions import ExecuteProcess, RegisterEventHandler
from launch.event_handlers import OnShutdown

from primitives.bringup.arguments import Launch
from primitives.bringup.free_base import free_urdf, solid_world, spawn_pose
from primitives.bringup.lifetimes import essential, then
from primitives.bringup.ros2_control import (
    BROADCASTER,
    CONTROLLER,
    controller_parameters,
    gazebo_urdf,
)
from primitives.bringup.site import Site, command_prefix
from primitives.bringup.stepping import Stepper
from primitives.share import share_folder

_WORLD = "primitives"
_PATIENCE = "120"  # seconds: a first start with a window is slow


def start_gazebo(site: Site, launch: Launch, when_ready: list[Action]) -> list[Action]:
    """Start Gazebo, the robot in it, and its controllers.

    Args:
        site: Makes the processes.
        launch: What was asked for. It has a robot.
        when_ready: What to start once the PD controller is active.
    """
    robot = launch.robot
    assert robot is not None
    scratch = tempfile.TemporaryDirectory(prefix="primitives-")
    controllers = Path(scratch.name, "controllers.yaml")
    controllers.write_text(yaml.safe_dump(controller_parameters(robot)), encoding="utf-8")
    urdf = gazebo_urdf(robot, controllers, site.namespace, launch.posture)
    description = Path(scratch.name, "robot.urdf")
    world = share_folder() / "config/world.sdf"
    spawned, placed, sensors = urdf, [], []
    if robot.stance:
        floor, world = (
            solid_world(world.read_text(encoding="utf-8")),
            Path(scratch.name, world.name),
        )
        world.write_text(floor, encoding="utf-8")
        imu = f"{site.namespace.rstrip('/')}/imu"
        spawned = free_urdf(urdf, robot, robot.stance, imu)
        placed = spawn_pose(
            robot.stance, robot.posture if launch.posture is None else launch.posture
        )
        sensors = [f"{imu}@sensor_msgs/msg/Imu[gz.msgs.IMU"]
    description.write_text(spawned, encoding="utf-8")
    site = Site(site.namespace, site.environment | _environment(site))

    def activate(controller: str, afterwards: list[Action]) -> list[Action]:
        waits = ("controller-manager", "service-call", "switch")
        timeouts = [word for wait in waits for word in (f"--{wait}-timeout", _PATIENCE)]
        arguments = (controller, "--param-file", str(controllers), *timeouts)
        ended = then(f"activating {controller}", afterwards)
        return [site.program("controller_manager", "spawner", *arguments, on_exit=ended)]

    # Not through ros_gz_sim's launch file, whose shell would keep a signal from the server.
    server = ExecuteProcess(
        cmd=[
            "gz",
            "sim",
            *["-r"] * (robot.stance is None),
            *([] if launch.gui else ["-s"]),
            str(world),
        ],
        name="gazebo",
        prefix=command_prefix(0 if launch.lockstep else 10),  # or it would outrun the controllers
        output="screen",
        additional_env=site.environment,
        on_exit=essential("Gazebo"),
    )
    bridge = site.program(
        *("ros_gz_bridge", "parameter_bridge", "/clock@rosgraph_msgs/msg/Clock[gz.msgs.Clock"),
        *[f"/world/{_WORLD}/control@ros_gz_interfaces/srv/ControlWorld"] * launch.lockstep,
        *sensors,
        name="clock_bridge",
        on_exit=essential("the clock bridge"),
    )
    if robot.stance:  # it would collapse while the controllers load, so the world starts paused
        stepper = Stepper(_WORLD, site.environment, resume=not launch.lockstep)
        ready = stepper.stop(when_ready)
        spawned_then = [stepper.start(), *activate(CONTROLLER, activate(BROADCASTER, [ready]))]
    else:
        spawned_then = activate(BROADCASTER, activate(CONTROLLER, when_ready))
    spawn = site.program(
        *("ros_gz_sim", "create", "-world", _WORLD, "-file", str(description), *placed),
        on_exit=then("spawning the robot", spawned_then),
    )
    return [
        RegisterEventHandler(OnShutdown(on_shutdown=lambda *_: scratch.cleanup())),
        server,
        bridge,
        *site.state_publishers(urdf, sim_time=True),
        spawn,
    ]


def _environment(site: Site) -> dict[str, str]:
    """Gazebo finds ROS's plugins, and keeps to this machine whenever DDS does."""
    searched = [os.environ.get(f"{kind}_PATH") for kind in ("GZ_SIM_SYSTEM_PLUGIN", "LD_LIBRARY")]
    environment = {"GZ_SIM_SYSTEM_PLUGIN_PATH": os.pathsep.join(filter(None, searched))}
    if site.environment["ROS_AUTOMATIC_DISCOVERY_RANGE"] == "LOCALHOST":
        environment["GZ_IP"] = os.environ.get("GZ_IP", "127.0.0.1")
    return environment
