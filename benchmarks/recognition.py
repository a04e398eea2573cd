"""Recognition of strangers, beside DTW and MiniRocket. Odd subjects teach, and even are tested."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from threadpoolctl import threadpool_limits

from benchmarks import recognition_peers as peers
from benchmarks.recognition_cost import print_costs
from benchmarks.recognition_robot import print_robot
from benchmarks.report import DATA, print_table
from primitive_core import human, rbf
from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.motion import Label, Motion, Points
from primitive_core.primitive import Primitive
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion, read_recording
from primitive_learning.evaluation.scoring import evaluate
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import Labelled, gather_examples, read_labelled
from primitive_perception.recognition import Recognizer
from primitive_perception.tracking.tracker import Tracker

STRIKES = ("right_punch", "left_punch", "back_fist", "elbow_strike")
EVERYDAY = ("02_01", "02_03", "02_04", "02_06", "02_10")  # walk, run, jump, scoop, wash
DRAWS = range(3)
WIDE = np.radians(15)  # a tolerance for the histogram that allows for a Kinect's noise

Split = tuple[list[Labelled], list[Labelled]]


def main() -> None:
    with threadpool_limits(1):
        precog, clips = _split(read_labelled([DATA / "precog"])), read_labelled([DATA / "utd_mhad"])
        print_streams(precog)
        print_false_alarms(precog[0])
        print_damage(precog)
        print_prediction(precog)
        print_robot()
        print_clips(_split(clips))
        print_clip_stream(_split(clips))
        print_costs(clips)


def print_streams(precog: Split) -> None:
    teachers, strangers = precog
    rows = []
    for title, only, shots, background in (
        ("Four strikes, 3 examples", STRIKES, 3, True),
        ("The same, with no `none` examples", STRIKES, 3, False),
        ("Four strikes, 1 example", STRIKES, 1, True),
        ("Four strikes, all examples", STRIKES, None, True),
        ("Eight classes, all examples", None, None, True),
    ):
        figures = []
        for seed in DRAWS if shots else [0]:
            examples, others = gather_examples(teachers, only, shots, seed)
            library = learn_library(examples, others if background else ())
            ours = evaluate(Recognizer(library), strangers).summary()
            paper = evaluate(Recognizer(library, "histogram", tolerance=WIDE), strangers).summary()
            keys = "f1", "precision", "recall", "seen", "calibration_error"
            dtw = peers.subsequence_dtw_f1(examples, strangers)
            figures.append([*(ours[key] for key in keys), dtw, paper["f1"]])
        rows.append([title, *(f"{mean:.2f}" for mean in np.mean(figures, axis=0))])
    header = ["Taught", "F1", "Precision", "Recall", "Seen", "Calibration error"]
    print_table("PRECOG, live", [*header, "DTW's F1", "Histogram's F1"], rows)


def print_clips(utd: Split) -> None:
    teachers, strangers = utd
    clips, truth = [c.motion for c in strangers], np.array([c.labels[0].name for c in strangers])
    rows = []
    for shots in (3, None):
        figures = []
        for seed in DRAWS if shots else [0]:
            examples, _ = gather_examples(teachers, None, shots, seed)
            ours = evaluate(Recognizer(learn_library(examples)), strangers, whole=True).summary()
            named = peers.nearest_by_dtw(examples, clips), peers.minirocket(examples, clips)
            theirs = [np.mean(truth == names) for names in named]
            figures.append([ours["recall"], *theirs, ours["calibration_error"]])
        *accuracies, calibration = np.mean(figures, axis=0)
        rows.append([shots or "all", *(f"{a:.1%}" for a in accuracies), f"{calibration:.2f}"])
    header = ["Examples", "Accuracy", "DTW", "MiniRocket", "Calibration error"]
    print_table("UTD-MHAD, 27 classes, whole clips", header, rows)


def print_clip_stream(utd: Split) -> None:
    """Each stranger's first trials, end to end, at another rate than the clips that taught."""
    teachers, strangers = utd
    firsts = [clip for clip in strangers if clip.path.stem.endswith("t1")]
    people = sorted({clip.path.stem for clip in firsts})
    streams = [_joined([clip for clip in firsts if clip.path.stem == name]) for name in people]
    rows = []
    for shots in (3, None):
        figures = []
        for seed in DRAWS if shots else [0]:
            library = learn_library(gather_examples(teachers, None, shots, seed)[0])
            ours = evaluate(Recognizer(library), streams).summary()
            each = (ours["hits"] + ours["false_alarms"]) / ours["movements"]
            figures.append([*(ours[key] for key in ("f1", "precision", "recall", "seen")), each])
        rows.append([shots or "all", *(f"{mean:.2f}" for mean in np.mean(figures, axis=0))])
    header = ["Examples", "F1", "Precision", "Recall", "Seen", "Events a movement"]
    print_table("UTD-MHAD, 27 classes, live at 120 Hz", header, rows)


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

    def at_speed(recording: Labelled, speed: float) -> Labelled:
        motion = replace(recording.motion, times=recording.motion.times / speed)
        labels = [x._replace(start=x.start / speed, end=x.end / speed) for x in recording.labels]
        return replace(recording, motion=motion, labels=tuple(labels))

    def changed(change):
        return [replace(recording, motion=change(recording.motion)) for recording in strangers]

    streams = {
        "As recorded": strangers,
        "5% of frames dropped, 10 mm of noise": [*map(noisy, strangers, points)],
        "15 Hz": changed(lambda motion: motion.resample(motion.times[::2])),
        "240 Hz": changed(lambda m: m.resample(np.arange(m.times[0], m.times[-1], 1 / 240))),
        "Half speed": [at_speed(recording, 0.5) for recording in strangers],
        "Double speed": [at_speed(recording, 2) for recording in strangers],
        "Legs untracked": changed(lambda motion: motion.select(human.JOINTS[:20])),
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


def _joined(clips: Sequence[Labelled]) -> Labelled:
    """One recording, in which the body has half a second to go from each clip to the next."""
    times, labels, start = [], [], 0.0
    for clip in clips:
        times.append(start + clip.motion.times - clip.motion.times[0])
        labels.append(Label(start, times[-1][-1], clip.labels[0].name))
        start = times[-1][-1] + 0.5
    angles = np.concatenate([clip.motion.select(human.JOINTS).angles for clip in clips])
    motion = Motion(np.concatenate(times), human.JOINTS, angles)
    return Labelled(clips[0].path, motion.resample(np.arange(0, start, 1 / 120)), tuple(labels))


def _split(recordings: Sequence[Labelled]) -> Split:
    odd = [recording for recording in recordings if int(recording.path.name[1:3]) % 2]
    return odd, [recording for recording in recordings if recording not in odd]
