"""Recognition of strangers, beside DTW and MiniRocket. Odd subjects teach, and even are tested."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import recognition_protocols as sets
from benchmarks.recognition_gestures import print_gestures
from benchmarks.recognition_open_set import print_chores, print_untaught
from benchmarks.recognition_protocols import STRIKES
from benchmarks.recognition_rhythm import print_cycles
from benchmarks.recognition_robot import print_robot
from benchmarks.report import DATA, print_table
from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.motion import Motion, Points
from primitive_core.primitive import Primitive
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion, read_recording
from primitive_learning.evaluation.scoring import evaluate
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import Labelled, gather_examples
from primitive_perception.recognition import Recognizer
from primitive_perception.recognition.results import DECISIONS
from primitive_perception.tracking.tracker import Tracker

EVERYDAY = ("02_01", "02_03", "02_04", "02_06", "02_10")  # walk, run, jump, scoop, wash
DRAWS = range(3)
WIDE = np.radians(15)  # a tolerance for the histogram that allows for a Kinect's noise
_HEADER = "F1", "Precision", "Recall", "Seen", "Calibration error"

Split = tuple[list[Labelled], list[Labelled]]


def main() -> None:
    with threadpool_limits(1):
        precog, utd = ((sets.odd(name), sets.even(name)) for name in ("precog", "utd_mhad"))
        print_untaught()
        print_chores()
        print_streams(precog)
        print_damage(precog)
        print_false_alarms(precog[0])
        print_gestures()
        print_clip_stream(utd)
        print_clips(utd)
        print_cycles()
        print_prediction(precog)
        print_robot()
        print_peers(precog, utd)


def print_streams(precog: Split) -> None:
    teachers, strangers = precog
    rows = []
    for title, draws in _lessons(teachers):
        libraries = [learn_library(*draw) for draw in draws]
        early, end = (_figures(libraries, strangers, decide) for decide in DECISIONS)
        rows.append([title, *early, end[0]])
    print_table("PRECOG, live", ["Taught", *_HEADER, "F1 at the end"], rows)


def print_clips(utd: Split) -> None:
    teachers, strangers = utd
    rows = []
    for shots in (1, 3, None):
        recognizers = (Recognizer(learn_library(examples)) for examples in _drawn(teachers, shots))
        scores = [evaluate(each, strangers, whole=True).summary() for each in recognizers]
        accuracy, calibration = np.mean(
            [[s["recall"], s["calibration_error"]] for s in scores], axis=0
        )
        rows.append([shots or "all", f"{accuracy:.1%}", f"{calibration:.2f}"])
    print_table(
        "UTD-MHAD, 27 classes, whole clips", ["Examples", "Accuracy", "Calibration error"], rows
    )


def print_clip_stream(utd: Split) -> None:
    """Each stranger's first trials, end to end, at another rate than the clips that taught."""
    teachers, strangers = utd
    firsts = [clip for clip in strangers if sets.take(clip) == 1]
    streams = [
        sets.joined([c for c in firsts if sets.person(c) == who], 120) for who in (2, 4, 6, 8)
    ]
    rows = []
    for shots in (3, None):
        libraries = [*map(learn_library, _drawn(teachers, shots))]
        early, end = (_figures(libraries, streams, decide) for decide in DECISIONS)
        rows.append([shots or "all", *early, end[0]])
    print_table(
        "UTD-MHAD, 27 classes, live at 120 Hz", ["Examples", *_HEADER, "F1 at the end"], rows
    )


def print_peers(precog: Split, utd: Split) -> None:
    from benchmarks import recognition_peers as peers  # nothing else needs them installed

    (teachers, strangers), rows = precog, []
    for title, draws in _lessons(teachers):
        papers = (Recognizer(learn_library(*draw), "histogram", tolerance=WIDE) for draw in draws)
        paper = np.mean([evaluate(each, strangers).summary()["f1"] for each in papers])
        dtw = np.mean([peers.subsequence_dtw_f1(examples, strangers) for examples, _ in draws])
        rows.append([title, f"{dtw:.2f}", f"{paper:.2f}"])
    print_table("PRECOG, live: the peers' F1", ["Taught", "DTW", "Histogram"], rows)

    (teachers, strangers), rows = utd, []
    clips, truth = [c.motion for c in strangers], np.array([*map(sets.name_of, strangers)])
    for shots in (3, None):
        named = [
            [truth == peer(examples, clips) for examples in _drawn(teachers, shots)]
            for peer in (peers.nearest_by_dtw, peers.minirocket)
        ]
        rows.append([shots or "all", *(f"{np.mean(right):.1%}" for right in named)])
    print_table(
        "UTD-MHAD, whole clips: the peers' accuracy", ["Examples", "DTW", "MiniRocket"], rows
    )


def print_false_alarms(teachers: Sequence[Labelled]) -> None:
    motions = [read_motion(DATA / f"cmu/{trial}.amc") for trial in EVERYDAY]
    minutes = sum(motion.duration for motion in motions) / 60
    few = [learn_library(*gather_examples(teachers, STRIKES, 3, seed)) for seed in DRAWS]
    rows = []
    for title, libraries in (
        ("Built-in five", [builtin_library()]),
        ("PRECOG strikes, all examples", [learn_library(*gather_examples(teachers, STRIKES))]),
        ("PRECOG strikes, 3 examples", few),
        ("The same, with no `none` examples", [Library(library) for library in few]),
    ):
        counts = [sum(len(r.recognize(m)) for m in motions) for r in map(Recognizer, libraries)]
        rows.append([title, f"{np.mean(counts) / minutes:.2f}"])
    title = f"CMU walking, running, jumping, scooping and washing ({60 * minutes:.0f} s)"
    print_table(title, ["Library", "False alarms a minute"], rows)


def print_damage(precog: Split) -> None:
    teachers, strangers = precog
    points = [read_recording(recording.path).points for recording in strangers]
    random = np.random.default_rng(0)

    def noisy(recording: Labelled, seen: Points) -> Labelled:
        kept = random.random(len(seen)) >= 0.05
        positions = seen.positions + random.normal(0, 0.01, seen.positions.shape)
        damaged = Points(seen.times[kept], seen.names, positions[kept])
        return replace(recording, motion=Tracker().track(damaged))

    def changed(change):
        return [replace(recording, motion=change(recording.motion)) for recording in strangers]

    streams = {
        "As recorded": strangers,
        "5% of frames dropped, 10 mm of noise": [*map(noisy, strangers, points)],
        "15 Hz": [*map(sets.at_15_hz, strangers)],
        "240 Hz": changed(lambda m: m.resample(np.arange(m.times[0], m.times[-1], 1 / 240))),
        "Half speed": [sets.at_speed(recording, 0.5) for recording in strangers],
        "Double speed": [sets.at_speed(recording, 2) for recording in strangers],
        "Legs untracked": [*map(sets.without_legs, strangers)],
    }
    draws = [(None, 0), *((3, seed) for seed in DRAWS)]
    recognizers = [
        Recognizer(learn_library(*gather_examples(teachers, STRIKES, *d))) for d in draws
    ]
    rows = []
    for title, stream in streams.items():
        every, *few = (evaluate(recognizer, stream).summary()["f1"] for recognizer in recognizers)
        rows.append([title, f"{every:.2f}", f"{np.mean(few):.2f}"])
    print_table("PRECOG's strikes, changed", ["Stream", "F1, all examples", "F1, 3 examples"], rows)


def print_prediction(precog: Split) -> None:
    teachers, strangers = precog
    recognizer = Recognizer(learn_library(*gather_examples(teachers, STRIKES)))
    errors, asked = [], 0
    for recording in strangers:
        motion = recording.motion
        for start, end, name in (label for label in recording.labels if label.name in STRIKES):
            asked, half = asked + 1, (start + end) / 2
            recognizer.recognize(motion.between(-np.inf, half))
            if (prediction := recognizer.predict()) is None:
                continue
            rest, library = motion.between(half, end), recognizer.library
            believed = library[prediction.name], prediction.start, prediction.end
            wrist = "left_wrist" if name.startswith("left") else "right_wrist"
            paths = (
                prediction.motion.resample(rest.times),
                _mean_trajectory(library[name], start, end, rest.times),
                _mean_trajectory(*believed, rest.times),
                motion.between(-np.inf, half).resample(rest.times),
            )
            misses = [_path(path, wrist) - _path(rest, wrist) for path in paths]
            errors.append([*np.linalg.norm(misses, axis=2).mean(axis=1), abs(prediction.end - end)])
    *metres, seconds = np.mean(errors, axis=0)
    row = [f"{len(errors)} of {asked}", *(f"{1e3 * m:.0f} mm" for m in metres), f"{seconds:.2f} s"]
    means = "Mean trajectory, true name and timing", "The same, as recognised"
    header = ["Strikes", "Predicted", *means, "Staying still", "Error of the end"]
    print_table("The wrist's path, predicted at half-way", header, [row])


def _mean_trajectory(primitive: Primitive, start: float, end: float, times: Array) -> Motion:
    basis = rbf.basis(np.clip((times - start) / (end - start), 0, 1), primitive.weights.shape[1])
    return Motion(times, primitive.joints, basis @ primitive.weights.mean(axis=0))


def _path(motion: Motion, landmark: str) -> Array:
    positions = human.landmark_positions(motion.select(human.JOINTS).angles)
    return positions[:, human.LANDMARKS.index(landmark)]


def _lessons(teachers: Sequence[Labelled]) -> Iterator[tuple[str, list]]:
    """Each way of teaching PRECOG, with the examples and the background of each draw."""
    for title, only, shots, background in (
        ("Four strikes, 1 example", STRIKES, 1, True),
        ("Four strikes, 3 examples", STRIKES, 3, True),
        ("The same, with no `none` examples", STRIKES, 3, False),
        ("Four strikes, all examples", STRIKES, None, True),
        ("Eight classes, all examples", None, None, True),
    ):
        draws = [gather_examples(teachers, only, shots, seed) for seed in (DRAWS if shots else [0])]
        yield title, [(examples, others if background else []) for examples, others in draws]


def _drawn(teachers: Sequence[Labelled], shots: int | None) -> list[sets.Examples]:
    return [gather_examples(teachers, None, shots, seed)[0] for seed in (DRAWS if shots else [0])]


def _figures(libraries: Sequence[Library], streams: Sequence[Labelled], decide: str) -> list[str]:
    scores = [evaluate(Recognizer(each, decide=decide), streams).summary() for each in libraries]
    keys = "f1", "precision", "recall", "seen", "calibration_error"
    return [f"{np.mean([score[key] for score in scores]):.3f}" for key in keys]
