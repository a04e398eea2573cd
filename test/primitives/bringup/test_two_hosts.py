"""Perception and control in two network namespaces, joined by a cable that the test pulls."""

import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

from support.programs import PATH, program, provided_by_ci, running

pytestmark = [pytest.mark.graph, pytest.mark.timeout(600)]

# The addresses exist only inside the two namespaces, which have no other link.
ADDRESSES = {"perception": "10.77.0.1", "control": "10.77.0.2"}
NODES = """
import signal, sys
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses
from primitives.robots import find_robot
settings = {"source": "synthetic", "robot": find_robot()}
with NodeProcesses(describe_graph(settings, sys.argv[1:], {"player": {"loop": True}})):
    signal.pause()
"""


class Host:
    """A network namespace with shared memory of its own. It lasts as long as its processes."""

    def __init__(self, name, peer, folder, stack):
        self._name, self._folder, self._stack = name, folder, stack
        self._environment = os.environ | {"PATH": PATH, "ROS_STATIC_PEERS": ADDRESSES[peer]}
        script = "mount -t tmpfs tmpfs /dev/shm && ip link set lo up && echo up && exec sleep 600"
        holder = self._start("holder", "unshare", "--net", "--mount", "sh", "-c", script)
        wait(lambda: holder.output or holder.process.poll() is not None)
        provided_by_ci(holder.output == "up\n", "the right to make network namespaces (root)")
        self.pid = holder.process.pid
        self._enter = ("nsenter", f"--target={self.pid}", "--net", "--mount")

    def _start(self, name, *command):
        log = self._folder / f"{self._name}-{name}.log"
        return self._stack.enter_context(running(command, log, env=self._environment))

    def python(self, name, *arguments):
        return self._start(name, *self._enter, sys.executable, *arguments)

    def ip(self, arguments):
        subprocess.run([*self._enter, "ip", *arguments.split()], check=True, env=self._environment)


def wait(condition, timeout=180):
    deadline = time.monotonic() + timeout
    while not condition():
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)


def test_the_robot_holds_while_the_link_is_cut_and_resumes_after(tmp_path):
    program("ip", "iproute2")
    with ExitStack() as stack:
        perception = Host("perception", "control", tmp_path, stack)
        control = Host("control", "perception", tmp_path, stack)
        perception.ip(f"link add cable type veth peer name cable netns {control.pid}")
        for host, address in zip((perception, control), ADDRESSES.values(), strict=True):
            host.ip(f"address add {address}/24 dev cable")
            host.ip("link set cable up")

        control.python("nodes", "-c", NODES, "control")
        perception.python("nodes", "-c", NODES, "player", "tracking", "classification")
        watcher = control.python("watcher", Path(__file__).with_name("watch_robot.py"))

        def log():
            lines = watcher.output.split("\n")[:-1]
            return [json.loads(line) for line in lines if line.startswith("{")]

        def after(seconds):
            """What the robot does over the next seconds of its own clock."""
            start = log()[-1]["time"]
            wait(lambda: log()[-1]["time"] > start + seconds)
            return [line for line in log() if line["time"] >= start]

        wait(lambda: any(line["succeeded"] and line["pending"] for line in log()[-1:]))
        perception.ip("link set cable down")
        wait(lambda: not any(line["pending"] for line in after(1.0)))
        cut = after(7.0)
        assert np.ptp([line["pose"] for line in cut], axis=0).max() < 0.005
        before = cut[-1]

        perception.ip("link set cable up")
        wait(lambda: log()[-1]["succeeded"] > before["succeeded"])
        resumed = [line for line in log() if line["time"] > before["time"]]
        assert np.ptp([line["pose"] for line in resumed], axis=0).max() > 0.3
        # The movements that were missed are not made up for, in a burst, long after.
        assert np.diff([before["heard"], *(line["heard"] for line in resumed)]).max() < 3
