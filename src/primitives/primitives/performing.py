"""One movement through the real control nodes, which are started for it and stopped again."""

import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import rclpy
from rclpy.action import ActionClient
from rclpy.node import Node
from rclpy.signals import SignalHandlerOptions

from primitive_control.repertoire import Repertoire
from primitive_control.request import Request
from primitive_control.robot import load_robot
from primitive_core.errors import InputError
from primitive_core.vocabulary import open_library
from primitive_msgs.action import PerformPrimitive
from primitive_ros.nodes.frames import to_point
from primitive_ros.nodes.readiness import Readiness
from primitive_ros.nodes.spinning import make_executor
from primitives.bag_writer import check_new_bag
from primitives.graph import describe_graph
from primitives.processes import NodeProcesses, keep_discovery_local
from primitives.robots import find_robot

_DISCOVERY = 0.4  # seconds to listen for a robot that is already running
_START_UP = 120.0


def perform_once(
    request: Request, library: Path | None, robot_name: str, record: Path | None
) -> PerformPrimitive.Result:
    """The action's result. Bad input is refused before any node starts."""
    robot_file = find_robot(robot_name)
    robot = load_robot(robot_file)
    adaptation = Repertoire(robot, open_library(library), mirrored=False).adapt(request)
    adaptation.shape(request, adaptation.joints, robot.posture)
    if record:
        check_new_bag(record)
    settings = {"library": library, "robot": robot_file, "record": record}
    graph = describe_graph(settings, only=["control", "recorder"])
    goal = PerformPrimitive.Goal(
        name=request.name,
        duration=request.duration or 0.0,
        mixing=[] if request.mixing is None else list(request.mixing),
        target=[] if request.target is None else [to_point(np.array(request.target, dtype=float))],
    )

    keep_discovery_local()
    rclpy.init(args=[], signal_handler_options=SignalHandlerOptions.NO)
    try:
        client = _Client()
        client.check_alone()
        with NodeProcesses(graph) as nodes:
            return client.perform(goal, nodes)
    finally:
        rclpy.try_shutdown()


class _Client:
    def __init__(self) -> None:
        self._node = Node("perform")
        self._action = ActionClient(self._node, PerformPrimitive, "perform_primitive")
        self._executor = make_executor()
        self._executor.add_node(self._node)

    def check_alone(self) -> None:
        time.sleep(_DISCOVERY)
        if self._node.count_publishers("joint_states"):
            raise InputError(
                "a robot is already running in this ROS domain. Send it a goal on "
                "/perform_primitive, or set another ROS_DOMAIN_ID"
            )

    def perform(self, goal: PerformPrimitive.Goal, nodes: NodeProcesses) -> PerformPrimitive.Result:
        readiness = Readiness(self._node, nodes.nodes)
        deadline = time.monotonic() + _START_UP

        def ready() -> bool:
            if time.monotonic() > deadline:
                sys.exit(f"error: gave up waiting for {', '.join(readiness.waiting_for())}")
            return not readiness.waiting_for() and self._action.server_is_ready()

        self._wait(ready, nodes)
        accepted = self._action.send_goal_async(goal)
        self._wait(accepted.done, nodes)
        if not accepted.result().accepted:
            sys.exit("error: the director rejected the goal")
        finished = accepted.result().get_result_async()
        self._wait(finished.done, nodes)
        return finished.result().result

    def _wait(self, condition: Callable[[], bool], nodes: NodeProcesses) -> None:
        while not condition():
            for name, code in nodes.ended().items():
                sys.exit(f"error: the {name} node ended with exit code {code}")
            self._executor.spin_once(timeout_sec=0.05)
