"""Control alone: the humanoid performs what it hears of, or is asked for."""

from launch import LaunchDescription

from primitives.bringup.description import describe_launch


def generate_launch_description() -> LaunchDescription:
    return describe_launch("control")
