"""The whole system: a person's movements in, a simulated humanoid performing them out."""

from launch import LaunchDescription

from primitives.bringup.description import describe_launch


def generate_launch_description() -> LaunchDescription:
    return describe_launch("source", "perception", "control")
