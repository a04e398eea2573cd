"""What the processes of one launch share, and the kinds of process that it starts."""

import shutil
import sys
from dataclasses import dataclass
from typing import Any

from launch_ros.actions import Node
from launch_ros.parameter_descriptions import ParameterValue

from primitives.bringup.installed import missing_packages
from primitives.bringup.lifetimes import essential, refusal_ends_all
from primitives.bringup.ros2_control import OWN_DESCRIPTION
from primitives.runner.forking import NODE_ENVIRONMENT
from primitives.runner.graph import NodeSpec
from primitives.share import share_folder

# Two robots in two namespaces have the same links, so each keeps its own transforms.
_OWN_TRANSFORMS = [("/tf", "tf"), ("/tf_static", "tf_static")]


def command_prefix(nice: int) -> str:
    """What lowers a program's priority by `nice`, and ends it if the launch itself is killed."""
    return "setpriv --pdeathsig TERM " * bool(shutil.which("setpriv")) + f"nice -n {nice}"


@dataclass(frozen=True)
class Site:
    """Makes the launch's actions.

    Attributes:
        namespace: Of every node.
        environment: It goes to each process, so that none leaks into a launch that includes this.
    """

    namespace: str
    environment: dict[str, str]

    def program(
        self, package: str | None, executable: str, *arguments: str, **options: Any
    ) -> Node:
        """Start a ROS program.

        Args:
            package: The package that installs it. None if `executable` is a path.
            executable: Its name.
            arguments: Its command line.
            options: More arguments of launch_ros's Node.
        """
        defaults: dict[str, Any] = {"additional_env": self.environment, "prefix": command_prefix(0)}
        defaults["exec_name"] = options.get("name", executable)  # or the log would show the prefix
        return Node(
            package=package,
            executable=executable,
            arguments=list(arguments),
            namespace=self.namespace,
            output="screen",
            **defaults | options,
        )

    def graph_node(self, spec: NodeSpec) -> Node:
        """Start the installed executable of `spec`. Without colcon there is only its module."""
        command: tuple[Any, ...] = (spec.package, spec.name)
        if missing_packages((spec.package, "primitive_core")):  # a wheel indexes only `primitives`
            command = (None, sys.executable, "-m", f"{spec.package}.nodes.{spec.name}")
        return self.program(
            *command,
            exec_name=spec.name,
            parameters=[spec.parameters] if spec.parameters else None,
            additional_env=self.environment | NODE_ENVIRONMENT,
            prefix=command_prefix(spec.nice),
            on_exit=refusal_ends_all(spec.name),
            respawn=spec.restarts > 0,
            respawn_delay=1.0,
            respawn_max_retries=spec.restarts,
        )

    def state_publishers(self, urdf: str, sim_time: bool) -> list[Node]:
        """Publish the robot's transforms and its description.

        Others publish on robot_description too, as Xsens's driver does for its wearer. So a second
        publisher, which does nothing else, repeats the URDF on a topic of our own.

        Args:
            urdf: The robot's description.
            sim_time: Whether a simulator publishes the clock.
        """
        description = {"robot_description": ParameterValue(urdf, value_type=str)}
        unused = [
            (topic, f"~/{topic.lstrip('/')}") for topic in ("/tf", "/tf_static", "joint_states")
        ]
        publishers = {
            "robot_state_publisher": (_OWN_TRANSFORMS, sim_time),
            "description_publisher": ([("robot_description", OWN_DESCRIPTION), *unused], False),
        }
        return [
            self.program(
                *("robot_state_publisher", "robot_state_publisher"),
                name=name,
                parameters=[description | {"use_sim_time": on_sim_time}],
                remappings=remappings,
                on_exit=essential(name),
            )
            for name, (remappings, on_sim_time) in publishers.items()
        ]

    def rviz(self, sim_time: bool) -> Node:
        """Start RViz, on the simulator's clock if `sim_time`."""
        return self.program(
            *("rviz2", "rviz2", "-d", str(share_folder() / "config/primitives.rviz")),
            parameters=[{"use_sim_time": sim_time}],
            remappings=[*_OWN_TRANSFORMS, ("robot_description", OWN_DESCRIPTION)],
        )
