"""How soon `primitives run` is ready, and what the graph costs while nobody is seen."""

import contextlib
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from benchmarks.processes import cpu_seconds, family, mebibytes
from benchmarks.report import print_table

_RUNS, _SETTLE, _IDLE = 5, 5.0, 15.0
_RUN = [str(Path(sys.executable).with_name("primitives")), "run"]
_PEER = [
    sys.executable,
    "-c",
    """
import sys, rclpy, numpy, scipy.linalg, numba, mujoco
rclpy.init()
node = rclpy.create_node("peer")
print("Ready", file=sys.stderr, flush=True)
try:
    rclpy.spin(node)
except KeyboardInterrupt:
    pass
""",
]


def main() -> None:
    first = _seconds(_RUN)
    peer, later = np.median([(_seconds(_PEER), _seconds(_RUN)) for _ in range(_RUNS)], axis=0)
    with tempfile.TemporaryDirectory() as empty:
        uncompiled = _seconds(_RUN, NUMBA_CACHE_DIR=empty)
    starts = {
        "One process that imports the libraries and makes a node": peer,
        "`primitives run`": later,
        "The first run of this benchmark": first,
        "With no kernel compiled": uncompiled,
    }
    print_table(
        f"To Ready; the first two are medians of {_RUNS}",
        ["", "Seconds", "Times the peer"],
        ([name, f"{seconds:.2f}", f"{seconds / peer:.1f}"] for name, seconds in starts.items()),
    )
    rows = _idle(_RUN)
    rows.append(("The whole graph", *np.sum([row[1:] for row in rows], axis=0)))
    rows.append(("The peer, alone", *_idle(_PEER)[0][1:]))
    print_table(
        f"Idle, over {_IDLE:g} s",
        ["Process", "Share of a core", "Proportional set size"],
        ([name, f"{share:.1%}", f"{size:.0f} MiB"] for name, share, size in rows),
    )


@contextlib.contextmanager
def _ready(command: list[str], **variables: str) -> Iterator[int]:
    environment = os.environ | variables
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, env=environment) as process:
        try:
            if not any(line.startswith("Ready") for line in process.stderr):
                raise RuntimeError(f"{command[0]} ended before it was ready")
            yield process.pid
        finally:
            process.send_signal(signal.SIGINT)
            process.communicate()


def _seconds(command: list[str], **variables: str) -> float:
    started = time.monotonic()
    with _ready(command, **variables):
        return time.monotonic() - started


def _idle(command: list[str]) -> list[tuple[str, float, float]]:
    with _ready(command) as parent:
        time.sleep(_SETTLE)
        before = {pid: cpu_seconds(pid) for pid in family(parent)}
        time.sleep(_IDLE)
        return [
            (_name(pid), (cpu_seconds(pid) - used) / _IDLE, mebibytes(pid))
            for pid, used in before.items()
        ]


def _name(pid: int) -> str:
    title = Path(f"/proc/{pid}/cmdline").read_text().strip("\0 ")
    return "primitives run" if "\0" in title else title.rpartition(".")[2]
