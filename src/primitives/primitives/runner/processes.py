"""Starting a graph's nodes as processes, and stopping them all again."""

from __future__ import annotations

import logging
import signal
import subprocess
import tempfile
import time
from collections.abc import Collection, Iterable
from pathlib import Path

import yaml

from primitives.runner.forking import Child, fork
from primitives.runner.graph import NodeSpec, absolute_namespace

_GRACE = 10.0  # seconds that nodes get to finish, as a recorder must, before they are killed


class NodeProcesses:
    """A context in which the nodes run. What they print goes to stderr.

    Args:
        nodes: From `describe_graph`.
        namespace: Of every node.
        held: Names of nodes that are left for `start`.
    """

    def __init__(
        self, nodes: Iterable[NodeSpec], namespace: str = "", held: Collection[str] = ()
    ) -> None:
        self.nodes = {node.name: node for node in nodes}
        self.processes: dict[str, Child] = {}
        self._held = held
        self._namespace = absolute_namespace(namespace)

    def __enter__(self) -> NodeProcesses:
        self._folder = tempfile.TemporaryDirectory(prefix="primitives-")
        try:
            for name in self.nodes:
                if name not in self.processes and name not in self._held:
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
        for node in self.nodes.values():
            if bookmark := node.parameters.get("bookmark"):
                Path(bookmark).unlink(missing_ok=True)

    def start(self, name: str) -> None:
        """Start a node, or start it again after it has ended, with any that share its process.

        Args:
            name: The node's name.
        """
        node = self.nodes[name]
        fellows = [each for each in self.nodes.values() if each.process == node.process != ""]
        module, together = (node.process, fellows) if len(fellows) > 1 else (name, [node])
        arguments = ["--ros-args", "-r", f"__ns:={self._namespace}"]
        if any(each.parameters for each in together):
            file = Path(self._folder.name) / f"{module}.yaml"
            file.write_text(_parameter_file(together), encoding="utf-8")
            arguments += ["--params-file", str(file)]
        process = fork(f"{node.package}.nodes.{module}", arguments, node.nice)
        self.processes |= {each.name: process for each in together}

    def ended(self) -> dict[str, int]:
        """The exit code of each node that is no longer running."""
        codes = {name: process.poll() for name, process in self.processes.items()}
        return {name: code for name, code in codes.items() if code is not None}


class _Dumper(yaml.SafeDumper):
    """Quotes all text, which ROS would otherwise read as a number if it looked like one."""


_Dumper.add_representer(
    str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, style='"')
)


def _parameter_file(nodes: list[NodeSpec]) -> str:
    content = {f"/**/{n.name}": {"ros__parameters": n.parameters} for n in nodes if n.parameters}
    return yaml.dump(content, Dumper=_Dumper, allow_unicode=True)
