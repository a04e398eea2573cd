"""Time and memory to read long recordings, beside other readers. See docs/benchmarks/reading.md."""

import io
import json
import subprocess
import sys
import tempfile
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks.report import DATA, print_table, seconds_per_call

RATE = 120

# Each runs in a new process: first on a short file, which loads and compiles, then on the long one.
_MEASURE = """
import json, re, sys, time
def megabytes(key):
    return int(re.search(key + r":\\s*(\\d+)", open("/proc/self/status").read())[1]) / 1024
started = time.perf_counter()
{setup}
read(sys.argv[1])
ready, before, cpu = time.perf_counter(), megabytes("VmRSS"), time.process_time()
read(sys.argv[2])
wall, cpu = time.perf_counter() - ready, time.process_time() - cpu
print(json.dumps([wall, cpu, megabytes("VmHWM") - before, ready - started]))
"""
_READERS = {
    "primitives": "from primitive_io.recording import read_motion as read",
    "pybvh": "import pybvh\nread = lambda path: pybvh.read_bvh_file(path).node_positions()",
    "ezc3d": "from ezc3d import c3d as read",
    "numpy": "import numpy\nread = lambda path: numpy.loadtxt(path, delimiter=',', skiprows=1)",
}


def write_bvh(path: Path, frames: int) -> None:
    head, _, rows = (DATA / "formats/cmu_12_01_walk.bvh").read_text().partition("Frames: 524")
    _, period, *lines = rows.splitlines(keepends=True)
    with path.open("w") as file:
        file.write(f"{head}Frames: {frames}\n{period}")
        file.writelines(lines[frame % len(lines)] for frame in range(frames))


def write_amc(path: Path, frames: int) -> None:
    path.with_suffix(".asf").write_bytes((DATA / "cmu/13.asf").read_bytes())
    lines = (DATA / "cmu/13_17.amc").read_text().splitlines(keepends=True)
    poses = ["".join(lines[start + 1 : start + 30]) for start in range(3, len(lines), 30)]
    with path.open("w") as file:
        file.writelines(lines[:3])
        file.writelines(f"{frame + 1}\n{poses[frame % len(poses)]}" for frame in range(frames))


def write_csv(path: Path, frames: int) -> None:
    header, *lines = (DATA / "precog/s01_seq1.csv").read_text().splitlines(keepends=True)
    poses = [line.partition(",")[2] for line in lines]
    with path.open("w") as file:
        file.write(header)
        file.writelines(f"{n / RATE:.4f},{poses[n % len(poses)]}" for n in range(frames))


def write_c3d(path: Path, frames: int) -> None:
    import ezc3d

    walk, file = ezc3d.c3d(str(DATA / "cmu/02_01.c3d")), ezc3d.c3d()
    for name in ("RATE", "LABELS", "UNITS"):
        file["parameters"]["POINT"][name]["value"] = walk["parameters"]["POINT"][name]["value"]
    file["data"]["points"] = np.take(walk["data"]["points"], range(frames), axis=2, mode="wrap")
    file.write(str(path))


def measure(reader: str, short: Path, long: Path) -> list[float]:
    script = _MEASURE.format(setup=_READERS[reader])
    command = [sys.executable, "-c", script, short, long]
    return json.loads(subprocess.run(command, capture_output=True, check=True).stdout)


def file_rows(folder: Path) -> list[list[str]]:
    rows = []
    for suffix, write, peer, lengths in (
        ("bvh", write_bvh, "pybvh", (15, 30, 60)),
        ("amc", write_amc, "", (60,)),
        ("csv", write_csv, "numpy", (60,)),
        ("c3d", write_c3d, "ezc3d", (4,)),
    ):
        if suffix == "c3d" and not find_spec(peer):
            continue
        short, long = folder / f"short.{suffix}", folder / f"long.{suffix}"
        write(short, RATE)
        for minutes in lengths:
            write(long, minutes * 60 * RATE)
            peers = [peer] if peer and minutes == lengths[0] and find_spec(peer) else []
            for reader in ("primitives", *peers):
                wall, cpu, memory, start = measure(reader, short, long)
                file = f"{suffix.upper()}, {minutes} min, {long.stat().st_size / 2**20:.0f} MiB"
                rows.append(
                    [file, reader, f"{wall:.1f}", f"{cpu:.1f}", f"{memory:.0f}", f"{start:.1f}"]
                )
        long.unlink()
    return rows


def scanner_rows(folder: Path) -> list[list[str]]:
    """The project's scanner of numbers beside the libraries', each on one core."""
    from primitive_io.tables.numbers import scan_rows

    frames = 10 * 60 * RATE
    write_csv(folder / "numbers.csv", frames)
    header, _, text = (folder / "numbers.csv").read_bytes().partition(b"\n")
    scanners = {
        "primitives": lambda: scan_rows(text, 0, len(text), ",", header.count(b",") + 1, frames),
        "numpy": lambda: np.loadtxt(io.BytesIO(text), delimiter=","),
    }
    if find_spec("pandas"):
        import pandas

        scanners["pandas"] = lambda: pandas.read_csv(io.BytesIO(text), header=None).to_numpy()
    if find_spec("pyarrow"):
        from pyarrow import csv

        options = csv.ReadOptions(use_threads=False, autogenerate_column_names=True)
        scanners["pyarrow"] = lambda: np.asarray(csv.read_csv(io.BytesIO(text), options))
    return [
        [f"{name} {version(name)}", f"{len(text) / 2**20 / seconds_per_call(scan, 3):.0f}"]
        for name, scan in scanners.items()
    ]


def frame_rows() -> list[list[str]]:
    from primitive_io.recording import read_recording
    from primitive_perception.tracking.kinematics import SteadyKinematics
    from primitive_perception.tracking.naming.live_names import LiveNames
    from primitive_perception.tracking.tracker import Tracker

    points = read_recording(DATA / "cmu/13_17.amc").points
    names, guarded, bare = LiveNames(), Tracker(), SteadyKinematics()
    frames = [(points.times[[n]], points.positions[[n]]) for n in range(len(points))]
    steps = {
        "inverse kinematics alone": bare.update,
        "with the guard against faults": guarded.update,
        "with that and the lookup of names, as in the node": lambda times, positions: (
            guarded.update(times, names.landmarks(points.names, positions[0])[None])
        ),
    }
    return [
        [
            name,
            f"{1e6 * seconds_per_call(lambda s=step: [s(*f) for f in frames]) / len(frames):.0f}",
        ]
        for name, step in steps.items()
    ]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        header = ["File at 120 Hz", "Reader", "Seconds", "CPU seconds", "Peak MiB", "Start-up (s)"]
        print_table("Reading a long recording", header, file_rows(Path(folder)))
        print_table("Scanning numbers", ["Scanner", "MiB a second"], scanner_rows(Path(folder)))
    print_table("Tracking one live frame", ["Work", "Microseconds"], frame_rows())
