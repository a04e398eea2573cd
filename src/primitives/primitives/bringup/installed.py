"""Which of the programs that a launch may call for are installed."""

import shutil
import subprocess

from ament_index_python.packages import get_packages_with_prefixes

GAZEBO_PACKAGES = (
    *("controller_manager", "gz_ros2_control", "joint_state_broadcaster"),
    *("joint_trajectory_controller", "robot_state_publisher", "ros_gz_bridge", "ros_gz_sim"),
)
RVIZ_PACKAGES = ("robot_state_publisher", "rviz2")


def missing_packages(names: tuple[str, ...]) -> list[str]:
    try:
        present = get_packages_with_prefixes()
    except OSError:  # no ROS install is sourced
        present = {}
    return [name for name in names if name not in present]


def gazebo_command() -> list[str]:
    """`gz sim`, or `ign gazebo` as it was called up to Fortress. Empty if there is neither."""
    for program, verb in (("gz", "sim"), ("ign", "gazebo")):
        if shutil.which(program):
            verbs = subprocess.run([program, "--commands"], capture_output=True, text=True).stdout
            if verb in verbs.split():
                return [program, verb]
    return []


def missing_for_gazebo() -> list[str]:
    return missing_packages(GAZEBO_PACKAGES) + ([] if gazebo_command() else ["the gz sim command"])
