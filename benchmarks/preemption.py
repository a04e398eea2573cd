"""The three control nodes over real DDS: how soon a pre-emption tells, and what they cost."""

import time

import numpy as np
import rclpy
from rclpy.action import ActionClient
from rclpy.node import Node
from trajectory_msgs.msg import JointTrajectory

from benchmarks.processes import cpu_seconds
from benchmarks.report import print_table
from benchmarks.timing import IDLE_CORES, timing
from primitive_msgs.action import PerformPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.middleware import start_ros
from primitive_ros.nodes.readiness import Readiness
from primitive_ros.nodes.spinning import make_executor
from primitives.robots import find_robot
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses

TRIALS = 40


def main():
    rows = []
    for idle, cores in IDLE_CORES.items():
        with cores():
            figures, shares = preempt()
        rows.append([idle, *figures])
    title = f"From sending a pre-empting goal to receiving the new reference, {TRIALS} trials"
    print_table(title, ["Idle cores", "Median, ms", "95%", "Worst", "Stolen"], rows)
    print_table("While striking", ["Node", "Share of one core"], shares)


def preempt():
    """A slow jab is straightening the elbow. The hook's first reference bends it back."""
    start_ros([])
    node, executor, turned, phases = Node("benchmark"), make_executor(), [], []
    executor.add_node(node)

    def watch(window):
        elbow = window.joint_names.index("left_elbow")
        speeds = [point.velocities[elbow] for point in window.points[:8]]
        if len(speeds) == 8 and speeds[0] < -0.3 and speeds[7] > speeds[0] + 0.3:
            turned.append(time.perf_counter())

    def wait(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, "the nodes do not answer"
            executor.spin_once(timeout_sec=0.01)

    node.create_subscription(JointTrajectory, "pd_controller/joint_trajectory", watch, qos.EVENTS)
    client = ActionClient(node, PerformPrimitive, "perform_primitive")
    graph = describe_graph({"robot": find_robot()}, only=["control"])
    with NodeProcesses(graph) as nodes, timing() as stolen:
        readiness = Readiness(node, nodes.nodes)
        wait(lambda: not readiness.waiting_for() and client.server_is_ready())
        began, used = time.monotonic(), [cpu_seconds(p.pid) for p in nodes.processes.values()]
        latencies = []
        for pause in np.random.default_rng(0).uniform(0, 0.02, TRIALS):
            phases[:] = [0.0]
            jab = client.send_goal_async(
                PerformPrimitive.Goal(name="jab", duration=3.0),
                lambda message: phases.append(message.feedback.phase),
            )
            wait(jab.done)
            ended = jab.result().get_result_async()
            wait(lambda ended=ended: phases[-1] > 0.09 or ended.done())
            assert not ended.done(), f"the jab ended early: {ended.result().result}"
            resume = time.monotonic() + pause
            wait(lambda resume=resume: time.monotonic() > resume)
            turned.clear()
            sent = time.perf_counter()
            accepted = client.send_goal_async(PerformPrimitive.Goal(name="hook", duration=0.7))
            wait(lambda accepted=accepted: turned and accepted.done())
            latencies.append(1e3 * (turned[0] - sent))
            wait(accepted.result().get_result_async().done)
        shares = [
            (name, f"{100 * (cpu_seconds(process.pid) - before) / (time.monotonic() - began):.0f}%")
            for (name, process), before in zip(nodes.processes.items(), used, strict=True)
        ]
    rclpy.shutdown()
    spread = [f"{value:.1f}" for value in np.percentile(latencies, [50, 95, 100])]
    return [*spread, stolen()], shares
