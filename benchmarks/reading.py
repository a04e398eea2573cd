"""Time and memory to read long recordings, beside other readers. See docs/benchmarks/reading.md."""

import io
import itertools
import json
import re
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from benchmarks.report import DATA, print_table, seconds_per_call
from primitive_core.inverse_kinematics import joint_angles

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support import vendors
from support.oversized import past_the_limits, read_under_a_cap
from support.synthetic import person, plain, table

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
    "numpy.load": "import numpy\nread = lambda path: dict(numpy.load(path))",
    "numpy.loadtxt": "import numpy\nread = lambda path: numpy.loadtxt(path, skiprows=9)",
    "ElementTree": "from xml.etree.ElementTree import parse as read",
    "openpyxl": "import openpyxl\nread = lambda p: [*openpyxl.open(p, True).active.values]",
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


def synthetic_files(frames: int) -> dict[str, Callable[[], str | bytes]]:
    """By name, what makes a file of so many frames. Two seconds of synthetic movement repeat."""
    repeats, times = frames // 60, np.arange(frames) / 30
    body = np.tile(vendors.in_order(vendors.KINECT), (repeats, 1, 1))
    waves = 0.3 * np.sin(times[:, None] + np.arange(156))

    def repeated(text: str, first: str, end: str = "") -> str:
        start, stop = text.index(first), text.index(end) if end else len(text)
        return text[:start] + text[start:stop] * repeats + text[stop:]

    def mvnx() -> str:
        text = vendors.mvnx(joint_angles(person().positions))
        text, count = repeated(text, '<frame time="0" index="0"', "</frames>"), itertools.count()
        return re.sub(r'index="\d+"', lambda _: f'index="{next(count)}"', text)

    def headerless() -> bytes:
        np.savetxt(file := io.BytesIO(), np.c_[times, body.reshape(frames, -1)], "%.5f")
        return file.getvalue()

    sided = ("hip_flexion", "hip_adduction", "hip_rotation", "knee_angle", "arm_flex", "elbow_flex")
    coordinates = ["pelvis_tilt", *(f"{name}_{side}" for name in sided for side in "lr")]
    return {
        "points.npz": lambda: vendors.npz(points=body, times=times),
        "amass.npz": lambda: vendors.npz(np.savez, poses=waves, mocap_framerate=RATE),
        "kinect.txt": headerless,
        "ntu.skeleton": lambda: (
            str(frames) + repeated(vendors.ntu([{1: joints} for joints in body[:60]]), "\n1\r")[2:]
        ),
        "xsens.mvnx": mvnx,
        "opensim.mot": lambda: vendors.mot(dict(zip(coordinates, 90 * waves.T, strict=False))),
        "table.xlsx": lambda: vendors.xlsx(
            Take=table({name: np.tile(v, (repeats, 1)) for name, v in plain().items()})
        ),
    }


def growth_rows(folder: Path) -> Iterator[list[str]]:
    """Each format at a usual length and at ten times that, beside a library that only parses it."""
    for name, peer, usual in (
        ("points.npz", "numpy.load", 7200),
        ("amass.npz", "numpy.load", 7200),
        ("kinect.txt", "numpy.loadtxt", 7200),
        ("ntu.skeleton", "", 7200),
        ("xsens.mvnx", "ElementTree", 7200),
        ("opensim.mot", "numpy.loadtxt", 7200),
        ("table.xlsx", "openpyxl", 900),
    ):
        short, *paths = (folder / f"{frames}-{name}" for frames in (60, usual, 10 * usual))
        for path in (short, *paths):
            content = synthetic_files(int(path.name.partition("-")[0]))[name]()
            path.write_bytes(content.encode() if isinstance(content, str) else content)
        ours = [measure("primitives", short, path)[1:3] for path in paths]
        theirs = (
            "{}: {:.2f} s, {:.0f} MiB".format(peer, *measure(peer, short, paths[1])[1:3])
            if peer
            else ""
        )
        size = f"{paths[1].stat().st_size / 2**20:.0f}"
        cells = [f"{cpu:.2f} s, {memory:.0f} MiB" for cpu, memory in ours]
        paths[1].unlink()
        yield [name, f"{usual:,}", *cells, size, theirs]


def refusal_rows(folder: Path) -> list[list[str]]:
    """The slowest refusal of a file past the limits, for each format."""
    cases, slowest = past_the_limits(), {}
    for name, (seconds, _) in zip(cases, read_under_a_cap(folder, cases), strict=True):
        slowest[Path(name).suffix] = max(seconds, slowest.get(Path(name).suffix, 0.0))
    return [list(slowest), [f"{seconds:.2f}" for seconds in slowest.values()]]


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
        header = ["File", "Frames", "CPU and memory", "At ten times", "Its MiB", "A peer on it"]
        print_table("Ten times the length", header, growth_rows(Path(folder)))
        formats, seconds = refusal_rows(Path(folder))
        print_table("CPU seconds to refuse a file past the limits", formats, [seconds])
        print_table("Scanning numbers", ["Scanner", "MiB a second"], scanner_rows(Path(folder)))
    print_table("Tracking one live frame", ["Work", "Microseconds"], frame_rows())
