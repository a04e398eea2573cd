"""Feed every parser damaged files, each in a process of its own and all at once.

    python -m benchmarks.fuzzing [--seconds 600] [--seed 0] [FILE...]

A case passes if it gives a sound result or one short `InputError`. Anything else is a fault, and
its file is kept. See docs/benchmarks/reading.md.
"""

import argparse
import itertools
import logging
import multiprocessing
import resource
import shutil
import signal
import sys
import tempfile
import time
import traceback
from collections.abc import Callable, MutableSequence
from pathlib import Path

import numpy as np

from benchmarks.report import print_table
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.library_file import library_to_bytes, load_library
from primitive_core.vocabulary import builtin_library
from primitive_io.labels import read_labels
from primitive_io.recording import read_motion
from primitive_perception.tracking.read_options import ReadOptions

sys.path.append(str(Path(__file__).parents[1] / "test"))
from support.damage import LABELS, MAPPING, SAMPLES, mutated_inside
from support.vendors import ASF

HANG = 10  # CPU seconds for one small file
MEMORY = 2**30  # bytes, above what the process holds at the start
CASES, ACCEPTED, FAULTS, CPU, WALL = range(5)


def read_sound(path: Path, options: ReadOptions | None = None) -> None:
    motion = read_motion(path, options)
    assert len(motion) and not (np.abs(motion.angles) > 13).any(), "absurd angles"
    assert (np.diff(motion.times) > 0).all(), "the times do not advance"


def targets() -> dict[str, tuple[str | bytes, Callable[[Path], object]]]:
    """By the name of the file that is damaged: its sound contents, and how it is read."""
    library = library_to_bytes(Library([builtin_library()["shield"]]))
    motion = builtin_library()["shield"].motion(duration=2.0)
    return {name: (data, read_sound) for name, data in SAMPLES.items()} | {
        "take.asf": (ASF, lambda path: read_sound(path.with_suffix(".amc"))),
        "take.labels.csv": (LABELS, lambda path: read_labels(path.with_name("take.csv"), motion)),
        "mapping.yaml": (MAPPING, lambda p: read_sound(p.with_name("points.csv"), ReadOptions(p))),
        "take.lib": (library, load_library),
    }


def fuzz(
    path: Path, read: Callable[[Path], object], seconds: float, seed: int, counts: MutableSequence
) -> None:
    """A hang or a crash ends the process, and leaves the file that caused it at `path`."""
    held = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (held + MEMORY, held + MEMORY))
    sound, started = path.read_bytes(), time.monotonic()
    for case in itertools.count(seed):
        path.write_bytes(mutated_inside(sound, case))
        signal.setitimer(signal.ITIMER_PROF, HANG)
        try:
            try:
                read(path)
                counts[ACCEPTED] += 1
            except InputError as error:
                message = str(error)
                assert len(message) < 10_000 and "\x1b" not in message, "an unsafe message"
                assert "not enough memory" not in message, "it ran out of memory"
        except Exception as error:
            counts[FAULTS] += 1
            kept = shutil.copy(path, path.with_name(f"{case}-{path.name}"))
            place = traceback.extract_tb(error.__traceback__)[-1]
            print(f"{kept}: {error!r:.200} in {place.filename}:{place.lineno}", flush=True)
        counts[CASES] += 1
        counts[CPU], counts[WALL] = time.process_time(), time.monotonic() - started
        if counts[WALL] > seconds:
            return


def run() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs="*", help="Which samples to damage. By default, all.")
    parser.add_argument("--seconds", type=float, default=600, help="Of wall time, for each.")
    parser.add_argument("--seed", type=int, default=0, help="The number of the first case.")
    arguments, known = parser.parse_args(), targets()
    if not set(arguments.files) <= set(known):
        parser.error(f"choose from: {', '.join(known)}")
    logging.disable(logging.WARNING)
    root, context = Path(tempfile.mkdtemp(prefix="fuzzing-")), multiprocessing.get_context("fork")
    runs = {}
    for name in arguments.files or known:
        (folder := root / name).mkdir()
        for other, (data, _) in known.items():
            (folder / other).write_bytes(data.encode() if isinstance(data, str) else data)
        read, counts = known[name][1], context.RawArray("d", 5)
        read(folder / name)  # the sound file must pass, and this loads the compiled code
        settings = (folder / name, read, arguments.seconds, arguments.seed, counts)
        runs[name] = context.Process(target=fuzz, args=settings, daemon=True), counts
    for process, _ in runs.values():
        process.start()
    for name, (process, counts) in runs.items():
        process.join()
        if process.exitcode:
            counts[FAULTS] += 1
            print(f"{root / name / name}: it hung or crashed (exit code {process.exitcode})")
    header = ["Damaged file", "Cases", "Still read", "Faults", "CPU seconds", "Wall seconds"]
    rows = [[name, *(f"{count:.0f}" for count in counts)] for name, (_, counts) in runs.items()]
    print_table("Fuzzing", header, rows)
    if not (faulty := any(counts[FAULTS] for _, counts in runs.values())):
        shutil.rmtree(root)
    return int(faulty)


if __name__ == "__main__":
    sys.exit(run())
