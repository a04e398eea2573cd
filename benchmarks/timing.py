"""The conditions under which nodes are timed from outside."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from primitive_ros.nodes import scheduling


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
