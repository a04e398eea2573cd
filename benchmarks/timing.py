"""The conditions under which nodes are timed from outside."""

import os
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from pathlib import Path

import numpy as np

from primitive_ros.nodes import scheduling

_SPIN = """
import os, sys
os.sched_setaffinity(0, [int(sys.argv[1])])
os.sched_setscheduler(0, os.SCHED_IDLE, os.sched_param(0))
while os.getppid() == int(sys.argv[2]):
    sum(range(100_000))
"""


@contextmanager
def awake() -> Iterator[None]:
    """A loop on each core that yields to all else, as `idle=poll` is on a real-time machine.

    A virtual core that halts has to wait for its host to run it again.
    """
    loops = [
        subprocess.Popen([sys.executable, "-c", _SPIN, str(core), str(os.getpid())])
        for core in os.sched_getaffinity(0)
    ]
    try:
        yield
    finally:
        for loop in loops:
            loop.kill()
            loop.wait()


#: What idle cores do during a measurement.
IDLE_CORES = {"kept awake": awake, "halt": nullcontext}


@contextmanager
def timing() -> Iterator[Callable[[], str]]:
    """Run at the nodes' priority, or this process's own waits would count against them.

    It gives a function for afterwards: the share of the machine that a hypervisor took meanwhile.
    """
    ticks = -_cpu_ticks()
    if not scheduling.set_priority(scheduling.PERCEPTION):
        print("Real-time scheduling is not permitted here; see docs/ros.md.")
    try:
        yield lambda: f"{ticks[-1] / ticks.sum():.0%}"
    finally:
        scheduling.set_priority(0)
        ticks += _cpu_ticks()


def _cpu_ticks() -> np.ndarray:
    """The machine's CPU time by kind. The last is what was stolen."""
    return np.array(Path("/proc/stat").read_text().split()[1:9], dtype=int)
