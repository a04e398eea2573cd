"""Things to try in a process of their own, since a broken install may crash it.

`python -m primitives.doctor.trials NAME ARGUMENT...` runs one, which prints what it finds.
"""

import importlib
import os
import sys
import time

_PATIENCE = 20.0  # seconds


def imports(*modules: str) -> None:
    """Print a line for each of the `modules`: its name, then + and its version, or - and why."""
    for name in modules:
        try:
            result = f"+ {getattr(importlib.import_module(name), '__version__', '')}"
        except Exception as error:  # a binary mismatch can raise anything
            result = f"- {error}".splitlines()[0]
        print(name, result, flush=True)


def compiler() -> None:
    """Run one of the project's compiled kernels, and print Numba's version."""
    import numpy as np

    from primitive_core import human

    human.limb_directions(np.zeros(len(human.JOINTS)))
    print(sys.modules["numba"].__version__)


def exchange(role: str, topic: str) -> None:
    """Pass one of the project's messages to another process, and print the ROS that did it.

    Args:
        role: "send" or "receive".
        topic: The same for both.
    """
    import rclpy
    from rclpy.utilities import get_rmw_implementation_identifier

    from primitive_msgs.msg import BodyPoints
    from primitive_ros.nodes.middleware import rclpy_version, start_ros

    start_ros([])
    node, heard = rclpy.create_node(f"doctor_{role}"), list[BodyPoints]()
    if role == "send":
        publisher = node.create_publisher(BodyPoints, topic, 1)
        node.create_timer(0.1, lambda: publisher.publish(BodyPoints()))
    else:
        node.create_subscription(BodyPoints, topic, heard.append, 1)
    deadline = time.monotonic() + _PATIENCE
    while not heard and time.monotonic() < deadline:
        rclpy.spin_once(node, timeout_sec=0.1)
    rclpy.shutdown()
    if not heard:
        sys.exit("no message passed between two processes")
    print(f"rclpy {rclpy_version()} on {get_rmw_implementation_identifier()}")


def pose_model() -> None:
    """Fail unless the camera's pose model is on this machine."""
    from primitive_perception.tracking.camera.model_files import is_fetched

    sys.exit(not is_fetched())


def priority() -> None:
    """Ask for the motor controller's real-time priority."""
    from primitive_ros.nodes.scheduling import CONTROL

    os.sched_setscheduler(0, os.SCHED_RR, os.sched_param(CONTROL))


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
