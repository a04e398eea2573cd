"""Teaching by video: accuracy beside a Kinect's on the same takes."""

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
    files = sorted(VIDEOS.glob("*/*.mp4"))
    kinect = read_labelled(sorted({DATA / "utd_mhad" / file.parent.name for file in files}))
    videos = {change: [tracked(file, change) for file in files] for change in CHANGES}
    taught, by_kinect = {name: teach(clips) for name, clips in videos.items()}, teach(kinect)
    rows = [
        [
            change,
            scores(taught[change], clips),
            scores(taught["As recorded"], clips),
            scores(by_kinect, clips),
            scores(taught[change], kinect),
        ]
        for change, clips in videos.items()
    ]
    rows.append(["Peer: Kinect → Kinect", scores(by_kinect, kinect), "", "", ""])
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


def teach(clips: Clips) -> list[Recognizer]:
    """One for each draw of three examples from the odd-numbered people."""
    examples = (gather_examples(_people(clips, 1), None, 3, seed)[0] for seed in DRAWS)
    return [Recognizer(learn_library(drawn)) for drawn in examples]


def scores(recognizers: Sequence[Recognizer], clips: Clips) -> str:
    """On the even-numbered people."""
    strangers, figures = _people(clips, 0), []
    for recognizer in recognizers:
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
