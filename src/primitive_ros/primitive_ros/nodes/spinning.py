"""Running a node as a process."""

import gc
import logging
import signal
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import rclpy
from rclpy.executors import SingleThreadedExecutor

from primitive_core.errors import InputError
from primitive_ros.nodes.fatal import log_fatal
from primitive_ros.nodes.memory import return_free_memory
from primitive_ros.nodes.middleware import start_ros
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.scheduling import set_priority

_Maker = Callable[[], Node]
_LOOK_FOR_SIGNALS = 0.25  # seconds


def make_executor() -> Any:
    """The events executor, which takes half the CPU, where this rclpy has it.

    Call its `spin_once` in a loop: its `spin` busy-waits and fires no timers.
    """
    try:
        from rclpy.experimental import EventsExecutor
    except ImportError:
        return SingleThreadedExecutor()
    return EventsExecutor()


def spin(
    make_node: _Maker | Sequence[_Maker], priority: int = 0, *, shared_memory: bool = False
) -> None:
    """Run a node until SIGINT or SIGTERM. Bad input exits with 2. Any error goes to /rosout too.

    Args:
        make_node: Called once rclpy has been initialised. Several share the one thread.
        priority: One from `scheduling`, for once the node has been made.
        shared_memory: For a node that receives large messages; see `start_ros`.
    """
    stopping: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: stopping.append(received))
    logging.basicConfig(format="warning: %(message)s", level=logging.WARNING)
    start_ros(shared_memory=shared_memory)
    try:
        with _reporting_errors():
            nodes = [make() for make in ([make_node] if callable(make_node) else make_node)]
        spinner = make_executor()
        for node in nodes:
            spinner.add_node(node)
        gc.freeze()  # a full collection over every imported module would stall a frame
        return_free_memory()
        if priority:
            granted = priority if set_priority(priority) else "none"
            for node in nodes:
                node.health.values["real-time priority"] = granted
        try:
            with _reporting_errors():
                while not stopping:
                    spinner.spin_once(timeout_sec=_LOOK_FOR_SIGNALS)
        finally:
            if priority:
                set_priority(0)
            spinner.shutdown()
            for node in nodes:
                node.destroy_node()
    except InputError:
        sys.exit(2)
    finally:
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # `ros2 launch` repeats the terminal's Ctrl-C
        rclpy.try_shutdown()


@contextmanager
def _reporting_errors() -> Iterator[None]:
    try:
        yield
    except Exception as error:
        if isinstance(error, InputError):
            print(f"error: {error}", file=sys.stderr, flush=True)
        if Node.newest is not None:
            text = str(error) if isinstance(error, InputError) else traceback.format_exc()
            log_fatal(Node.newest, text)
        raise
