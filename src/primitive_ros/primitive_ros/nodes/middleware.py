"""Starting rclpy, with the settings of DDS that the user has not chosen."""

import functools
import importlib.metadata
import os
from pathlib import Path

import rclpy
from rclpy.signals import SignalHandlerOptions

_PROFILE = Path(__file__).with_name("fastdds.xml")


@functools.cache
def rclpy_version() -> str:
    """Of the rclpy that is imported, which need not be that of ROS_DISTRO. Empty if unknown."""
    folder = str(Path(rclpy.__file__).parents[1])
    found = importlib.metadata.distributions(name="rclpy", path=[folder])
    return next((distribution.version for distribution in found), "")


def start_ros(arguments: list[str] | None = None, *, shared_memory: bool = False) -> None:
    """Initialise rclpy. Signals are left to the caller.

    Args:
        arguments: ROS's arguments. By default, those of the command line.
        shared_memory: Receive over shared memory too, as Fast DDS does by default. A picture does
            not fit in a UDP socket's buffer, so its pieces are lost and have to be sent again.
    """
    os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    product = "FASTRTPS" if rclpy_version().startswith("7.") else "FASTDDS"  # 7 is Jazzy's
    variable = f"{product}_DEFAULT_PROFILES_FILE"
    if not any(name.startswith(("FASTDDS_", "FASTRTPS_")) for name in os.environ):
        os.environ[variable] = str(_PROFILE)
    if shared_memory and os.environ.get(variable) == str(_PROFILE):  # it may be the parent's
        del os.environ[variable]
    rclpy.init(args=arguments, signal_handler_options=SignalHandlerOptions.NO)
