"""What the processes of one launch share, and the kinds of process that it starts."""

import sys
from dataclasses import dataclass
from typing import Any

from launch_ros.actions import Node

from primitives.bringup.lifetimes import essential, refusal_ends_all
from primitives.runner.graph import NODE_ENVIRONMENT, NodeSpec
from primitives.runner.processes import python_arguments
from primitives.share import share_folder

# Two robots in two namespaces have the same links, so each keeps its own transforms.
_OWN_TRANSFORMS = [("/tf", "tf"), ("/tf_static", "tf_static")]


@dataclass(frozen=True)
class Site:
    """The environment goes to each process, so that none leaks into a launch that includes this."""

    namespace: str
    environment: dict[str, str]

    def program(self, package: str, executable: str, *arguments: str, **options: Any) -> Node:
        return Node(
            package=package,
            executable=executable,
            arguments=list(arguments),
            namespace=self.namespace,
            additional_env=self.environment,
            output="screen",
            **options,
        )

    def graph_node(self, spec: NodeSpec) -> Node:
        """Started as `primitives run` starts it, which suits a colcon install and a wheel alike."""
        return Node(
            executable=sys.executable,
            arguments=python_arguments(spec),
            exec_name=spec.name,
            namespace=self.namespace,
            parameters=[spec.parameters] if spec.parameters else None,
            additional_env=self.environment | NODE_ENVIRONMENT,
            output="screen",
            on_exit=refusal_ends_all(spec.name),
            respawn=spec.restarts > 0,
            respawn_delay=1.0,
            respawn_max_retries=spec.restarts,
        )

    def state_publisher(self, urdf: str, sim_time: bool) -> Node:
        return self.program(
            *("robot_state_publisher", "robot_state_publisher"),
            parameters=[{"robot_description": urdf, "use_sim_time": sim_time}],
            remappings=_OWN_TRANSFORMS,
            on_exit=essential("robot_state_publisher"),
        )

    def rviz(self, sim_time: bool) -> Node:
        return self.program(
            *("rviz2", "rviz2", "-d", str(share_folder() / "config/primitives.rviz")),
            parameters=[{"use_sim_time": sim_time}],
            remappings=_OWN_TRANSFORMS,
        )
