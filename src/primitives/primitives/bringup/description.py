"""A launch description of some groups of the node graph."""

from collections.abc import Sequence
from xml.etree import ElementTree

from launch import Action, LaunchContext, LaunchDescription
from launch.actions import DeclareLaunchArgument, LogInfo, OpaqueFunction

from primitives.bringup.arguments import Argument, arguments_of, read_launch
from primitives.bringup.gazebo import start_gazebo
from primitives.bringup.ros2_control import standing_urdf
from primitives.bringup.site import Site


def describe_launch(*groups: str) -> LaunchDescription:
    """Describe one launch file.

    Args:
        groups: The groups of config/graph.yaml to start. Its observers join any of them.
    """
    declarations = [
        DeclareLaunchArgument(name, default_value=argument.default, description=_help(argument))
        for name, argument in arguments_of(groups).items()
    ]
    return LaunchDescription([*declarations, OpaqueFunction(function=_start, args=[groups])])


def _help(argument: Argument) -> str:
    choices = f" One of: {', '.join(argument.choices)}." if argument.choices else ""
    return argument.description + choices


def _start(context: LaunchContext, groups: Sequence[str]) -> list[Action]:
    given = {name: context.launch_configurations[name] for name in arguments_of(groups)}
    launch = read_launch(groups, given)
    site = Site(launch.namespace, {"ROS_AUTOMATIC_DISCOVERY_RANGE": launch.discovery})
    sim_time = launch.simulator != "none"
    actions: list[Action] = [site.graph_node(spec) for spec in launch.nodes]
    if launch.rviz:
        actions.append(site.rviz(sim_time))
    if launch.robot is None:
        return actions
    if launch.simulator == "gazebo":
        actions = start_gazebo(site, launch, when_ready=actions)
    elif launch.rviz:
        urdf = ElementTree.tostring(standing_urdf(launch.robot), encoding="unicode")
        actions += site.state_publishers(urdf, sim_time)
    return [LogInfo(msg=f"robot {launch.robot.name}, simulator {launch.simulator}"), *actions]
