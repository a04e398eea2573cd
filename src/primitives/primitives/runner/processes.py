"""Starting a graph's nodes as processes, and stopping them all again."""

from __future__ import annotations

import logging
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable
from pathlib import Path

import yaml

from primitives.runner.graph import NODE_ENVIRONMENT, NodeSpec, absolute_namespace

_GRACE = 10.0  # seconds that nodes get to finish, as a recorder must, before they are killed

# The kernel ends the node if this process dies, however it dies. It may have died already.
# At Ctrl-C, a node that is still importing has nothing to finish.
_START = """
import ctypes, os, runpy, signal, sys
signal.signal(signal.SIGINT, lambda *_: os._exit(0))
ctypes.CDLL(None).prctl(1, signal.SIGTERM)
if os.getppid() != {parent}: sys.exit(1)
os.nice({nice})
sys.path[:] = filter(None, sys.path)
del sys.argv[0]
runpy.run_module(sys.argv[0], run_name="__main__")
"""


def _python_arguments(node: NodeSpec) -> list[str]:
    """What makes Python, as a child of this process, run the node for as long as this one lives."""
    start = _START.format(parent=os.getpid(), nice=node.nice)
    return ["-c", start, f"{node.package}.nodes.{node.name}"]


class NodeProcesses:
    """A context in which the nodes run. What they print goes to stderr.

    Args:
        nodes: From `describe_graph`.
        namespace: Of every node.
    """

    def __init__(self, nodes: Iterable[NodeSpec], namespace: str = "") -> None:
        self.nodes = {node.name: node for node in nodes}
        self.processes: dict[str, subprocess.Popen[bytes]] = {}
        self._namespace = absolute_namespace(namespace)

    def __enter__(self) -> NodeProcesses:
        self._folder = tempfile.TemporaryDirectory(prefix="primitives-")
        try:
            for name in self.nodes:
                self.start(name)
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        for process in self.processes.values():
            process.send_signal(signal.SIGTERM)
        deadline = time.monotonic() + _GRACE
        for name, process in self.processes.items():
            try:
                process.wait(max(0.0, deadline - time.monotonic()))
            except subprocess.TimeoutExpired:
                logging.getLogger(__name__).warning("the %s node did not stop; killed it", name)
                process.kill()
                process.wait()
        self._folder.cleanup()

    def start(self, name: str) -> None:
        """Start a node, or start it again after it has ended.

        Args:
            name: The node's name.
        """
        node = self.nodes[name]
        command = [sys.executable, *_python_arguments(node), "--ros-args"]
        command += ["-r", f"__ns:={self._namespace}"]
        if node.parameters:
            file = Path(self._folder.name) / f"{name}.yaml"
            file.write_text(_parameter_file(node), encoding="utf-8")
            command += ["--params-file", str(file)]
        self.processes[name] = subprocess.Popen(
            command,
            env=os.environ | NODE_ENVIRONMENT,
            stdin=subprocess.DEVNULL,
            stdout=2,
            # Ctrl-C reaches this process alone, which stops the rest. A new session would do that
            # too, but the kernel compares `nice` only within a session.
            preexec_fn=os.setpgrp,
        )

    def ended(self) -> dict[str, int]:
        """The exit code of each node that is no longer running."""
        codes = {name: process.poll() for name, process in self.processes.items()}
        return {name: code for name, code in codes.items() if code is not None}


class _Dumper(yaml.SafeDumper):
    """Quotes all text, which ROS would otherwise read as a number if it looked like one."""


_Dumper.add_representer(
    str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, style='"')
)


def _parameter_file(node: NodeSpec) -> str:
    content = {"/**": {"ros__parameters": node.parameters}}
    return yaml.dump(content, Dumper=_Dumper, allow_unicode=True)
