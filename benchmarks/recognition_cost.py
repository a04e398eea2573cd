"""What recognition costs: time a frame, time to learn, and memory over a long stream."""

import itertools
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import recognition_protocols as sets
from benchmarks.recognition_peers import WINDOW, directions, distances
from benchmarks.report import print_table
from primitive_core import human
from primitive_core.library import Library
from primitive_core.library_file import save_library
from primitive_core.motion import Motion
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import Labelled, gather_examples
from primitive_perception.recognition import Recognizer
from primitive_perception.tracking.tracker import Tracker

_EXEMPLARS = 500
_RATE = 30  # every frame is then a tick, which is the dearest case


def main() -> None:
    with threadpool_limits(1):
        print_costs(sets.read_set("utd_mhad"))


def print_costs(clips: Sequence[Labelled]) -> None:
    examples, _ = gather_examples(clips)
    started = time.process_time()
    library = learn_library(examples)
    learnt = time.process_time()
    Recognizer(library)
    ready = time.process_time()
    row = [len(clips), f"{learnt - started:.1f} s", f"{ready - learnt:.1f} s"]
    print_table("Learning all of UTD-MHAD", ["Clips", "Learn", "Build the recogniser"], [row])

    hours = {"MSRC-12's takes": sets.read_set("msrc12"), "The clips that taught": clips}
    rows = [[title, *_command(library, recordings)] for title, recordings in hours.items()]
    title = f"`primitives recognize` on an hour, with {len(library)} primitives"
    print_table(title, ["Recordings", "Files", "Events", "Wall time", "Processor time"], rows)

    stream = np.concatenate([clip.motion.angles for clip in clips[::40]])
    in_turn = itertools.chain(*itertools.zip_longest(*examples.values()))
    chosen = [clip for clip in in_turn if clip is not None][:_EXEMPLARS]
    references = [directions(clip, WINDOW) for clip in chosen]
    peer = _least(lambda: _seconds(lambda: distances(references[:1], references)), 20)
    library = learn_library({n: [c for c in some if c in chosen] for n, some in examples.items()})
    rows = [["dtaidistance, one sliding window", len(library), _EXEMPLARS, 28, *_ms(peer, peer)]]
    for method, vocabulary in (
        ("filter", library),
        ("histogram", library),
        *(("filter", _resized(library, count)) for count in (5, 54, 108)),
        *(("filter", _with_joints(library, count)) for count in (66, 132)),
    ):
        recognizer = Recognizer(vocabulary, method)
        sizes = len(vocabulary), sum(len(p.durations) for p in vocabulary), len(recognizer.joints)
        rows.append([method, *sizes, *_ms(_Stream(recognizer, stream).cost(), peer)])
    still = _Stream(Recognizer(library), stream[:1].repeat(len(stream), axis=0))
    rows.append(["filter, a still person", *rows[0][1:4], *_ms(still.cost(), peer)])
    header = ["Method", "Primitives", "Exemplars", "Joints", "ms a frame", "Times below DTW"]
    print_table("Cost a frame, tracking and beliefs included", header, rows)

    hour, rows = _Stream(Recognizer(_resized(library, 5)), stream), []
    for minutes, more in ((1, 1), (30, 29), (60, 30)):
        rows.append([minutes, f"{1e3 * hour.run(more * 60 * _RATE):.3f}", f"{_resident():.1f}"])
    print_table("An hour of streaming", ["Minutes", "ms a frame", "Resident MiB"], rows)


def _command(library: Library, recordings: Sequence[Labelled]) -> list:
    """Files, events and seconds of the whole command, on copies that last an hour in all."""
    with tempfile.TemporaryDirectory() as folder:
        save_library(library, path := Path(folder, "all.lib"))
        files, left = [], 3600.0
        for recording in itertools.cycle(recordings):
            files.append(
                shutil.copy(recording.path, f"{folder}/{len(files)}{recording.path.suffix}")
            )
            if (left := left - recording.motion.duration) <= 0:
                break
        command = [sys.executable, "-m", "primitives", "recognize", path, *files, "--json"]
        started, before = time.monotonic(), os.times()
        events = subprocess.run(command, capture_output=True, check=True).stdout.splitlines()
        seconds, used = time.monotonic() - started, sum(os.times()[2:4]) - sum(before[2:4])
    return [len(files), len(events), f"{seconds:.1f} s", f"{used:.1f} s"]


class _Stream:
    """Landmarks, round and round, through what the tracking and classification nodes run."""

    def __init__(self, recognizer: Recognizer, angles: np.ndarray) -> None:
        self._recognizer, self._tracker, self._frame = recognizer, Tracker(), 0
        toes = (0, 0), (0, len(human.TRACKED) - len(human.LANDMARKS)), (0, 0)
        self._positions = np.pad(human.landmark_positions(angles), toes, constant_values=np.nan)
        self._columns = np.arange(len(recognizer.joints)) % len(human.JOINTS)
        self.run(_RATE)

    def cost(self) -> float:
        """Seconds a frame, in the best of three rounds."""
        return _least(lambda: self.run(len(self._positions)), 3)

    def run(self, frames: int) -> float:
        """Seconds of processor time a frame."""
        started = time.process_time()
        for frame in range(self._frame, self._frame + frames):
            positions = self._positions[frame % len(self._positions)][None]
            times, angles = self._tracker.update(np.array([frame / _RATE]), positions)
            if len(times):
                self._recognizer.update(frame / _RATE, angles[0][self._columns])
            assert self._recognizer.beliefs.none >= 0
        self._frame += frames
        return (time.process_time() - started) / frames


def _resized(library: Library, count: int) -> Library:
    copies = zip(range(count), itertools.cycle(library), strict=False)
    return Library(replace(primitive, name=str(index)) for index, primitive in copies)


def _with_joints(library: Library, count: int) -> Library:
    """Joints are added that repeat the human model's, and matter to every primitive."""
    more = tuple(f"joint_{index}" for index in range(len(human.JOINTS), count))
    primitives = []
    for primitive in library:
        weights = Motion(
            np.arange(primitive.weights[..., 0].size),
            primitive.joints,
            primitive.weights.reshape(-1, len(primitive.joints)),
        ).select(human.JOINTS)
        wide = np.nan_to_num(weights.angles[:, np.arange(count) % len(human.JOINTS)])
        primitives.append(
            replace(
                primitive,
                joints=human.JOINTS + more,
                relevant=primitive.relevant + more,
                weights=wide.reshape(*primitive.weights.shape[:2], count),
            )
        )
    return Library(primitives)


def _seconds(call: Callable[[], object]) -> float:
    started = time.process_time()
    call()
    return time.process_time() - started


def _least(measure: Callable[[], float], times: int) -> float:
    return min(measure() for _ in range(times))


def _ms(seconds: float, peer: float) -> tuple[str, str]:
    return f"{1e3 * seconds:.3f}", f"{peer / seconds:.0f}"


def _resident() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 2**20
