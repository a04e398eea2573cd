"""Starting a module's `main` as a child process, through the fork server."""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import json
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from primitives.runner.fork_server import Order, import_shared, serve

#: For each node's process. One frame is far too little work to share between threads.
NODE_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}

# Nodes draw nothing with MuJoCo, and setproctitle must leave /proc/PID/environ as it is.
_SERVER_ENVIRONMENT = NODE_ENVIRONMENT | {"MUJOCO_GL": "disable", "SPT_NOENV": "1"}
_READ_AT_START = ("LD_", "PYTHON", "NUMBA_")  # variables that a running server cannot take on
_SERVE = """import sys
sys.path[:] = filter(None, sys.path)
from primitives.runner.fork_server import serve
serve(int(sys.argv[1]))"""
_PR_SET_CHILD_SUBREAPER = 36


class Child:
    """A forked process, with the part of `subprocess.Popen`'s interface that applies.

    Args:
        pid: Of a child of this process.
    """

    def __init__(self, pid: int) -> None:
        self.pid = pid
        self.returncode: int | None = None

    def poll(self) -> int | None:
        """Its exit code, or minus the signal that ended it. None while it runs."""
        if self.returncode is None:
            ended, status = os.waitpid(self.pid, os.WNOHANG)
            self.returncode = os.waitstatus_to_exitcode(status) if ended else None
        return self.returncode

    def wait(self, timeout: float = float("inf")) -> int:
        """As `poll`, once it has ended. Raises TimeoutExpired after `timeout` seconds."""
        deadline = time.monotonic() + timeout
        while (code := self.poll()) is None:
            if time.monotonic() > deadline:
                raise subprocess.TimeoutExpired(f"process {self.pid}", timeout)
            time.sleep(0.01)
        return code

    def send_signal(self, number: int) -> None:
        """Send the signal of this `number`, unless it has ended."""
        if self.poll() is None:
            os.kill(self.pid, number)

    def kill(self) -> None:
        """Send SIGKILL."""
        self.send_signal(signal.SIGKILL)


class _Server:
    """The connection to a fork server. It is started when needed, and ends with this process."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | Child | None = None
        self._variables: dict[str, str] = {}

    def start(self) -> None:
        """Run a new interpreter as the server, unless one is running that will do."""
        if self._process and self._process.poll() is None and _variables() == self._variables:
            return
        with self._connect() as theirs:
            self._process = subprocess.Popen(
                [sys.executable, "-c", _SERVE, str(theirs.fileno())],
                env=os.environ | _SERVER_ENVIRONMENT,
                pass_fds=[theirs.fileno()],
                stdin=subprocess.DEVNULL,
                stdout=2,
                # Not a new session, since the kernel compares `nice` only within one.
                preexec_fn=os.setpgrp,
            )

    def split_off(self) -> None:
        """Fork this process, which must not have started rclpy, and make the fork the server."""
        with self._connect() as theirs:
            if (pid := os.fork()) == 0:
                os.setpgrp()
                self._socket.close()
                serve(theirs.detach())
        self._process = Child(pid)

    def _connect(self) -> socket.socket:
        self.stop()
        self._socket, theirs = socket.socketpair()
        self._variables = _variables()
        return theirs

    def stop(self) -> None:
        if self._process:
            self._socket.close()
            self._process.kill()
            self._process.wait()
        self._process = None

    def fork(self, order: Order) -> Child:
        self.start()
        reply = b""
        with _adopting(), contextlib.suppress(OSError), self._socket.makefile("rb") as replies:
            socket.send_fds(self._socket, [b"."], [2])
            self._socket.sendall(json.dumps(order).encode() + b"\n")
            reply = replies.readline()
        if not reply.strip():
            sys.exit(f"error: could not start {order.module}; try `primitives doctor`")
        return Child(int(reply))


_SERVER = _Server()
atexit.register(_SERVER.stop)


def prepare() -> None:
    """Start the server early, as a fork of this process, so that the two share their imports.

    In a process that has loaded NumPy already, which ROS needs too, the server starts afresh.
    """
    if "numpy" in sys.modules or threading.active_count() > 1:
        _SERVER.start()
    else:
        os.environ.update(_SERVER_ENVIRONMENT)
        import_shared()
        _SERVER.split_off()


def fork(module: str, arguments: list[str], nice: int = 0) -> Child:
    """Run a module's `main` in this environment and folder. What it prints goes to stderr.

    The kernel ends it if this process dies, however that dies.

    Args:
        module: Its full name.
        arguments: Of its command line.
        nice: Added to its niceness.
    """
    environment = os.environ | NODE_ENVIRONMENT
    return _SERVER.fork(Order(module, arguments, environment, str(Path.cwd()), nice, os.getpid()))


def _variables() -> dict[str, str]:
    return {name: value for name, value in os.environ.items() if name.startswith(_READ_AT_START)}


@contextlib.contextmanager
def _adopting() -> Iterator[None]:
    """Meanwhile, a descendant whose parent ends becomes a child of this process."""
    prctl = ctypes.CDLL(None).prctl
    prctl(_PR_SET_CHILD_SUBREAPER, 1)
    try:
        yield
    finally:
        prctl(_PR_SET_CHILD_SUBREAPER, 0)
