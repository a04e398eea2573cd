"""Which of the programs that a launch may call for are installed."""

import re
import shutil
import subprocess
from importlib.util import find_spec

from ament_index_python.packages import get_packages_with_prefixes

GAZEBO_PACKAGES = (
    *("controller_manager", "gz_ros2_control", "joint_state_broadcaster"),
    *("joint_trajectory_controller", "robot_state_publisher", "ros_gz_bridge", "ros_gz_sim"),
)
RVIZ_PACKAGES = ("robot_state_publisher", "rviz2")


def missing_packages(names: tuple[str, ...]) -> list[str]:
    """Those of some ROS packages that are not in the ament index.

    Args:
        names: The packages.
    """
    try:
        present = get_packages_with_prefixes()
    except OSError:  # no ROS install is sourced
        present = {}
    return [name for name in names if name not in present]


def gazebo_version() -> str:
    """Of `gz sim`. Empty if there is none: `gz` also comes with other libraries alone."""
    if not shutil.which("gz"):
        return ""
    listed = subprocess.run(["gz", "sim", "--versions"], capture_output=True, text=True).stdout
    return next(iter(re.findall(r"^\d+\.\S+$", listed, re.MULTILINE)), "")


def missing_for_gazebo() -> list[str]:
    """What `simulator:=gazebo` needs, and is not installed."""
    return missing_packages(GAZEBO_PACKAGES) + ([] if gazebo_version() else ["the gz sim command"])


def can_pause_gazebo() -> bool:
    """Whether the service that the lockstep node calls has its Python bindings."""
    return find_spec("ros_gz_interfaces") is not None
