"""One run of the graph from the command line: start it, keep it up, and stop it."""

from __future__ import annotations

import contextlib
import dataclasses
import signal
import sys
import time
from collections import defaultdict
from collections.abc import Callable

import rclpy
from rclpy.node import NodeNameNonExistentError

from primitive_core.errors import InputError
from primitive_perception.tracking.skeletons import drivers
from primitive_ros.nodes.middleware import start_ros
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.readiness import Readiness
from primitive_ros.nodes.spinning import make_executor
from primitives.output import print_progress
from primitives.runner.graph import NodeSpec, absolute_namespace, check_domain
from primitives.runner.processes import NodeProcesses

_DISCOVERY = 0.4  # seconds to listen for a robot that is already running
_HARMLESS = ("tracking", "classification", "attention")  # they start meanwhile
_CONSOLE = "console"
_START_TIMEOUT = 180.0
_CHECK_PERIOD = 0.05
_FORGIVEN = 60.0  # seconds after which a death no longer counts against a node's restarts


class Session:
    """A context with a node of its own, `node`, in which `start` starts the graph's processes.

    SIGINT and SIGTERM surface as `KeyboardInterrupt` from `wait`, and nowhere else, so that none
    can interrupt the stopping itself.

    Args:
        nodes: From `describe_graph`.
        namespace: Of every node.

    Attributes:
        processes: The nodes' processes.
    """

    def __init__(self, nodes: list[NodeSpec], namespace: str = "") -> None:
        check_domain()
        self._namespace = absolute_namespace(namespace)
        nodes = [_awaiting_console(node) for node in nodes]
        names = [node.name for node in nodes]
        self._held = [name for name in names if name not in _HARMLESS and "simulator" in names]
        self.processes = NodeProcesses(nodes, namespace, self._held)
        self._deaths: dict[str, list[float]] = defaultdict(list)
        self.restarts = self._interrupted = False

    def __enter__(self) -> Session:
        with contextlib.ExitStack() as stack:
            numbers = [signal.SIGINT, signal.SIGTERM]
            if signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as it is under nohup
                numbers.append(signal.SIGHUP)
            for number in numbers:
                stack.callback(signal.signal, number, signal.signal(number, self._interrupt))
            start_ros([])
            stack.callback(rclpy.try_shutdown)
            self.node = Node(_CONSOLE, namespace=self._namespace)
            stack.callback(self.node.destroy_node)
            self._executor = make_executor()
            self._executor.add_node(self.node)
            stack.callback(self._executor.shutdown)
            self._stack = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._stack.close()

    def start(self) -> None:
        """Start the nodes, and return once all of them are connected."""
        checked = time.monotonic() + _DISCOVERY
        readiness = Readiness(self.node, self.processes.nodes)
        self._stack.enter_context(self.processes)
        if self._held:
            time.sleep(max(0.0, checked - time.monotonic()))
            if self._is_robot_running():
                raise InputError(
                    "a robot is already running here, and two would fight over the same topics. "
                    "Send it a goal on /perform_primitive, or set another ROS_DOMAIN_ID"
                )
        for name in self._held:
            self.processes.start(name)
        deadline = time.monotonic() + _START_TIMEOUT
        self.wait(lambda: not readiness.waiting_for() or time.monotonic() > deadline)
        if late := readiness.waiting_for():
            sys.exit(f"error: {', '.join(late)} did not connect; is DDS blocked on loopback?")
        readiness.close()
        self.restarts = True

    def wait(self, condition: Callable[[], bool]) -> None:
        """Spin. If `restarts`, a node that dies meanwhile is started again.

        Args:
            condition: Asked every 50 ms. The wait ends when it is true.
        """
        while not self._interrupted:
            if condition():
                return
            while ended := self.processes.ended():
                self._handle_exit(*next(iter(ended.items())))
            until = time.monotonic() + _CHECK_PERIOD
            while (left := until - time.monotonic()) > 0:
                self._executor.spin_once(timeout_sec=left)
        raise KeyboardInterrupt

    def _is_robot_running(self) -> bool:
        """Xsens's driver publishes joint_states too, but they are the person's."""
        for info in self.node.get_publishers_info_by_topic(
            self.node.resolve_topic_name("joint_states")
        ):
            with contextlib.suppress(NodeNameNonExistentError):
                topics = self.node.get_publisher_names_and_types_by_node(
                    info.node_name, info.node_namespace
                )
                if any(kinds[0] in drivers.DECODERS for _, kinds in topics):
                    continue
            return True
        return False

    def _interrupt(self, *_: object) -> None:
        self._interrupted = True

    def _handle_exit(self, name: str, code: int) -> None:
        now = time.monotonic()
        deaths = self._deaths[name] = [t for t in self._deaths[name] if now - t < _FORGIVEN] + [now]
        how = f"was killed by signal {-code}" if code < 0 else f"ended with code {code}"
        if code == 2:  # the node has said what is wrong with its input
            sys.exit(2)
        if not self.restarts or len(deaths) > self.processes.nodes[name].restarts:
            sys.exit(f"error: the {name} node {how}")
        print_progress(f"warning: the {name} node {how}; starting it again")
        self.processes.start(name)


def _awaiting_console(node: NodeSpec) -> NodeSpec:
    """A player that began before the session's node was connected would go unheard by it."""
    if "wait_for" not in node.parameters:
        return node
    awaited = [*node.parameters["wait_for"], _CONSOLE]
    return dataclasses.replace(node, parameters=node.parameters | {"wait_for": awaited})
