"""Perception alone: a person's movements in, /recognized_primitive out."""

from launch import LaunchDescription

from primitives.bringup.description import describe_launch


def generate_launch_description() -> LaunchDescription:
    return describe_launch("source", "perception")
