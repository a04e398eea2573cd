"""Start the whole system on a synthetic performer, and hear its recognitions in a node of yours."""

import os
import subprocess
import sys

import rclpy

from primitive_msgs.msg import RecognizedPrimitive


def heard(movement: RecognizedPrimitive) -> None:
    print(f"heard {movement.name}: {movement.confidence:.0%} sure, {movement.phase:.0%} done")
    names.append(movement.name)


os.environ.setdefault("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
names: list[str] = []
rclpy.init()
node = rclpy.create_node("listener")
node.create_subscription(RecognizedPrimitive, "/recognized_primitive", heard, 10)

with subprocess.Popen(
    [sys.executable, "-m", "primitives", "demo"], stdout=subprocess.DEVNULL
) as demo:
    while len(names) < 2 and demo.poll() is None:
        rclpy.spin_once(node, timeout_sec=0.1)
    demo.terminate()
rclpy.shutdown()
