"""A process that imports what the nodes share, once, and forks each node from that.

A node then starts without those imports, and shares the pages of NumPy, SciPy, MuJoCo and Numba
with the others. The server never starts rclpy, since a fork would lose the threads of DDS.

`multiprocessing` has such a server too. Its children keep the first environment and stderr that it
saw, run the caller's `__main__` again, and outlive a caller that is killed.
"""

from __future__ import annotations

import contextlib
import ctypes
import gc
import importlib
import json
import os
import signal
import socket
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn

# Between them these import what most nodes need. rclpy imports the first with its first message.
_SHARED = (
    "rosidl_generator_py",
    "primitive_control.nodes.director",
    "primitive_control.nodes.motor_controller",
    "primitive_control.nodes.simulator",
    "primitive_perception.nodes.skeleton",
    "primitive_perception.nodes.tracking_and_classification",
    "xacro",
)
_PR_SET_PDEATHSIG = 1


class Order(NamedTuple):
    """A node to start. It is sent as a line of JSON, after the descriptor of its stderr.

    Attributes:
        module: Its `main` runs the node.
        arguments: Of its command line.
        environment: All of its variables.
        folder: To work in.
        nice: Added to its niceness.
        parent: The process that adopts it, and that it must not outlive.
    """

    module: str
    arguments: list[str]
    environment: dict[str, str]
    folder: str
    nice: int
    parent: int


def serve(descriptor: int) -> NoReturn:
    """Serve the socket of this `descriptor` until it is closed. In each fork, run a node."""
    from setproctitle import setproctitle, setthreadtitle  # once the environment is set

    # Each fork has this from its first moment, until its node has something to finish.
    signal.signal(signal.SIGINT, lambda *_: os._exit(0))
    setproctitle("primitives fork server")
    _preload()
    order = None
    with socket.socket(fileno=descriptor) as client, contextlib.suppress(ConnectionError):
        order = _serve(client)  # a client that is killed leaves at any point of the exchange
    if order:
        setproctitle(order.module)
        setthreadtitle(order.module.rpartition(".")[2])
        _become(order)
        importlib.import_module(order.module).main()
    sys.exit(0)


def import_shared() -> None:
    """Import what the nodes share, but for Numba, which a client does not need."""
    with _sharing():
        for module in _SHARED:
            importlib.import_module(module)


def _preload() -> None:
    import_shared()
    with _sharing():
        from primitive_core.compiled import start_numba
        from primitive_core.vocabulary import builtin_library
        from primitive_ros.nodes.memory import unmap_unchanged_pages
        from primitive_ros.nodes.middleware import rclpy_version

        start_numba()
        builtin_library()
        rclpy_version()
        unmap_unchanged_pages()


@contextlib.contextmanager
def _sharing() -> Iterator[None]:
    """Keep the collector off what is made meanwhile, or each fork would copy its pages."""
    gc.disable()
    with contextlib.suppress(Exception):  # whatever needs the broken part reports it
        yield
    gc.freeze()
    gc.enable()


def _serve(client: socket.socket) -> Order | None:
    """Returns in each node with its order, and in the server with None."""
    while descriptors := socket.recv_fds(client, 1, 1)[1]:
        with client.makefile("rb") as lines:
            if not (line := lines.readline()).endswith(b"\n"):
                break
        order = Order(*json.loads(line))
        # The fork between the two ends at once, so that the client adopts the node.
        if (between := os.fork()) == 0:
            between = os.getpid()
            if node := os.fork():
                os.setpgid(node, node)  # so that Ctrl-C reaches the client alone
                client.sendall(b"%d " % node)
                os._exit(0)
            for output in (1, 2):
                os.dup2(descriptors[0], output)
            os.close(descriptors[0])
            while os.getppid() == between:
                time.sleep(0.001)
            return order
        os.close(descriptors[0])
        os.waitpid(between, 0)
        client.sendall(b"\n")
    return None


def _become(order: Order) -> None:
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
    if os.getppid() != order.parent:  # it has died already
        sys.exit(1)
    with Path(os.devnull).open() as nothing:
        os.dup2(nothing.fileno(), 0)
    os.chdir(order.folder)
    os.environ.clear()
    os.environ.update(order.environment)
    os.nice(order.nice)
    sys.argv[:] = [order.module, *order.arguments]
