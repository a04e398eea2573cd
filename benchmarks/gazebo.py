"""The five strikes through the launch file, in Gazebo with ros2_control and in MuJoCo."""

import os
import shutil
import signal
import subprocess
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import rclpy
from rclpy.action import ActionClient
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from benchmarks.report import print_table
from benchmarks.timing import awake
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot, load_robot
from primitive_control.nodes.conversions import read_trajectory
from primitive_core.vocabulary import builtin_library
from primitive_msgs.action import PerformPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.readiness import Readiness
from primitive_ros.nodes.stamps import to_seconds
from primitives.bringup.installed import gazebo_version, missing_for_gazebo
from primitives.robots import find_robot
from primitives.share import share_folder

REPEATS = 3


def main() -> None:
    if missing := missing_for_gazebo() + ["the ros2 command"] * (not shutil.which("ros2")):
        print(f"Not measured. Not installed: {', '.join(missing)}.")
        return
    print(f"Gazebo Sim {gazebo_version()}")
    rclpy.init()
    with awake():
        results = {simulator: measure(simulator) for simulator in ("gazebo", "mujoco")}
    print_table(
        f"Peak fist error in mm: median, and worst, of {REPEATS}",
        ["Strike", "Gazebo", "MuJoCo"],
        [
            [name, *(f"{np.median(e[name]):.1f}, {max(e[name]):.1f}" for e, _ in results.values())]
            for name in builtin_library().names
        ]
        + [["Real-time factor", *(f"{factor:.2f}" for _, factor in results.values())]],
    )


def measure(simulator: str) -> tuple[dict[str, list[float]], float]:
    """Each strike's errors, and simulated time over wall time."""
    file = share_folder() / "launch/control.launch.py"
    node = rclpy.create_node(f"{simulator}_benchmark")
    launch = subprocess.Popen(
        ["ros2", "launch", str(file), f"simulator:={simulator}"],
        stdout=subprocess.DEVNULL,
        start_new_session=True,
    )
    try:
        return perform_strikes(node)
    finally:
        os.killpg(launch.pid, signal.SIGINT)
        launch.wait()
        node.destroy_node()


def perform_strikes(node: Any) -> tuple[dict[str, list[float]], float]:
    def wait(condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + 300
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError("the launch does not answer; start it by hand to see why")
            rclpy.spin_once(node, timeout_sec=0.1)

    def result(future: Any) -> Any:
        wait(future.done)
        return future.result()

    robot = load_robot(find_robot())
    client = ActionClient(node, PerformPrimitive, "perform_primitive")
    readiness = Readiness(node, ["director", "motor_controller"])
    # Kept as bytes until a strike is over, so that measuring takes little from the simulator.
    states: list[bytes] = []
    windows: list[bytes] = []
    node.create_subscription(JointState, "joint_states", states.append, qos.LOSSY_STREAM, raw=True)
    topic = "pd_controller/joint_trajectory"
    node.create_subscription(JointTrajectory, topic, windows.append, qos.STREAM, raw=True)
    wait(lambda: client.server_is_ready() and windows and not readiness.waiting_for())

    spans, started = [], (time.monotonic(), len(states))
    for name in builtin_library().names * REPEATS:
        first = len(states), len(windows)
        goal = result(client.send_goal_async(PerformPrimitive.Goal(name=name)))
        result(goal.get_result_async())
        spans.append((name, states[first[0] :], windows[first[1] - 1 :]))
    elapsed = time.monotonic() - started[0]
    client.destroy()
    ends = [deserialize_message(states[index], JointState) for index in (started[1], -1)]
    errors: dict[str, list[float]] = {}
    for name, *messages in spans:
        errors.setdefault(name, []).append(1e3 * peak_error(robot, *messages))
    return errors, np.ptp([to_seconds(state.header.stamp) for state in ends]) / elapsed


def peak_error(robot: Robot, states: list[bytes], windows: list[bytes]) -> float:
    """The largest distance of either fist from where the newest window put it at that time."""
    references = [
        read_trajectory(robot, deserialize_message(data, JointTrajectory), 0.0)[2]
        for data in windows
    ]
    starts = [reference.times[0] for reference in references]
    dynamics, distances = Dynamics(robot.model), []
    for data in states:
        state = deserialize_message(data, JointState)
        now = to_seconds(state.header.stamp)
        reference = references[max(int(np.searchsorted(starts, now)) - 1, 0)]
        poses = message_angles(state, robot.joints), reference.at(np.array([now])).positions[0]
        for hand in ("left_hand", "right_hand"):
            actual, wanted = (dynamics.position(pose, robot.bodies[hand]) for pose in poses)
            distances.append(float(np.linalg.norm(actual - wanted)))
    return max(distances)
