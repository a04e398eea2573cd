"""Teaching by video: accuracy beside a Kinect's on the same takes, and the live graph's pace."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

import av
import numpy as np
from PIL import Image

from benchmarks.report import DATA, print_table
from primitive_core import human
from primitive_core.gaps import bridge_gaps
from primitive_core.motion import Label, Motion, Points
from primitive_io.formats.video import pictures_of
from primitive_io.pictures import read_pictures
from primitive_learning.evaluation.scoring import evaluate
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import Labelled, gather_examples, read_labelled
from primitive_perception.recognition import Recognizer
from primitive_perception.tracking.tracker import Tracker

VIDEOS = DATA / "utd_video"
DRAWS = (0, 1, 2)
CHANGES: dict[str, Callable[[Image.Image], Image.Image]] = {
    "As recorded": lambda picture: picture,
    "Upper body": lambda picture: picture.crop((128, 0, 512, 288)),
    "Half the resolution": lambda picture: picture.reduce(2),
    "Turned 10°": lambda picture: picture.rotate(10, Image.Resampling.BILINEAR),
}

Clips = Sequence[Labelled]


def main() -> None:
    from benchmarks.camera_live import print_pace

    print_accuracy()
    print_pace()


def print_accuracy() -> None:
    files = sorted(VIDEOS.glob("*/*.mp4"))
    kinect = read_labelled(sorted({DATA / "utd_mhad" / file.parent.name for file in files}))
    videos = {change: [tracked(file, change) for file in files] for change in CHANGES}
    plain, rows = videos["As recorded"], []
    for change, changed in videos.items():
        pairs = (changed, changed), (plain, changed), (kinect, changed), (changed, kinect)
        rows.append([change, *(scores(_people(a, 1), _people(b, 0)) for a, b in pairs)])
    rows.append(["Peer: Kinect alone", scores(_people(kinect, 1), _people(kinect, 0)), "", "", ""])
    header = ["Video → video", "Unchanged video → video", "Kinect → video", "Video → Kinect"]
    print_table("Whole clips right, and live F1", ["The videos", *header], rows)


def tracked(file: Path, change: str) -> Labelled:
    """The video with each picture changed so."""
    with av.open(str(file)) as container:
        pictures = (
            (time, lambda decode=decode: CHANGES[change](decode()))
            for time, decode in pictures_of(container)
        )
        capture = read_pictures(change, [file], pictures, mirrored=False)
    bridge_gaps(capture.stamps, capture.values)
    motion = Tracker().track(Points(capture.stamps, human.LANDMARKS, capture.values))
    return Labelled(file, motion, (Label(motion.times[0], motion.times[-1], file.parent.name),))


def scores(teachers: Clips, strangers: Clips) -> str:
    figures = []
    for seed in DRAWS:
        recognizer = Recognizer(learn_library(gather_examples(teachers, None, 3, seed)[0]))
        whole = evaluate(recognizer, strangers, whole=True).summary()["recall"]
        figures.append([whole, evaluate(recognizer, map(_held, strangers)).summary()["f1"]])
    return "{:.0%}, {:.2f}".format(*np.mean(figures, axis=0))


def _held(clip: Labelled) -> Labelled:
    """With its last pose held for half a second."""
    motion = clip.motion
    times = np.append(motion.times, motion.times[-1] + np.arange(1, 16) / 30)
    angles = np.pad(motion.angles, ((0, 15), (0, 0)), "edge")
    return replace(clip, motion=Motion(times, motion.joints, angles))


def _people(clips: Clips, parity: int) -> list[Labelled]:
    return [clip for clip in clips if int(clip.path.name[1:3]) % 2 == parity]
