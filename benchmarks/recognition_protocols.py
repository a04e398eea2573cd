"""The data sets, and how each is taught and tested. The benchmark and the fit share these."""

import logging
import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from benchmarks.report import DATA
from primitive_core import human
from primitive_core.motion import Label, Motion
from primitive_learning.training.labelled import Labelled, read_labelled

STRIKES = ("right_punch", "left_punch", "back_fist", "elbow_strike")
TRIPLES = {
    "utd_mhad": (
        ("wave", "clap", "circle_clockwise"),
        ("swipe_left", "throw", "squat"),
        ("push", "draw_x", "bowling"),
    ),
    "kard": (
        ("high_wave", "clap", "draw_tick"),
        ("horizontal_wave", "high_throw", "bend"),
        ("toss_paper", "draw_x", "forward_kick"),
    ),
}

Examples = dict[str, list[Motion]]


@cache
def read_set(name: str) -> list[Labelled]:
    logging.disable(logging.WARNING)  # KARD warns of its handedness on every file
    return read_labelled([DATA / name])


def person(recording: Labelled) -> int:
    return int(recording.path.name[1:3])


def take(recording: Labelled) -> int:
    """Which of a person's attempts a clip is."""
    return int(re.findall(r"_t(\d)", recording.path.name)[0])


def name_of(recording: Labelled) -> str:
    return recording.labels[0].name


def odd(name: str) -> list[Labelled]:
    return [recording for recording in read_set(name) if person(recording) % 2]


def even(name: str) -> list[Labelled]:
    return [recording for recording in read_set(name) if not person(recording) % 2]


def chores(recordings: Iterable[Labelled]) -> list[Labelled]:
    """CAD-60's takes, but for those of deliberate exercise."""
    return [replace(each, labels=()) for each in recordings if "random" not in each.path.name]


def first_takes(clips: Iterable[Labelled], people: Collection[int]) -> Examples:
    examples: Examples = {}
    for clip in clips:
        if person(clip) in people and take(clip) == 1:
            examples.setdefault(name_of(clip), []).append(clip.motion)
    return examples


def nth_intervals(
    takes: Iterable[Labelled], nth: int, shots: int | None = None, seed: int = 0
) -> Examples:
    """One labelled interval of each MSRC-12 take, counting from 1; or `shots` a gesture."""
    examples: Examples = {}
    for each in takes:
        examples.setdefault(name_of(each), []).append(
            each.motion.between(*each.labels[nth - 1][:2])
        )
    random = np.random.default_rng(seed)
    return {
        name: [some[index] for index in random.permutation(len(some))[:shots]]
        for name, some in examples.items()
    }


def one_take_each(takes: Iterable[Labelled], who: int) -> list[Labelled]:
    """A person's first take of each gesture."""
    found: dict[str, Labelled] = {}
    for each in takes:
        if person(each) == who:
            found.setdefault(name_of(each), each)
    return list(found.values())


def intervals(recording: Labelled, first: int, last: int | None = None) -> Labelled:
    """The part of a recording that holds `labels[first:last]`."""
    labels = recording.labels[first:last]
    start = recording.labels[first - 1].end if first else -np.inf
    end = labels[-1].end if last else np.inf
    return replace(recording, motion=recording.motion.between(start, end), labels=labels)


def held(clip: Labelled) -> Labelled:
    """With its last pose held for half a second."""
    times = clip.motion.times
    return replace(
        clip, motion=clip.motion.resample(np.r_[times, times[-1] + np.arange(1, 16) / 30])
    )


def joined(clips: Sequence[Labelled], rate: float) -> Labelled:
    """One recording, in which the body has half a second to go from each clip to the next."""
    times, labels, start = [], [], 0.0
    for clip in clips:
        times.append(start + clip.motion.times - clip.motion.times[0])
        labels.append(Label(start, times[-1][-1], name_of(clip)))
        start = times[-1][-1] + 0.5
    angles = np.concatenate([clip.motion.select(human.JOINTS).angles for clip in clips])
    motion = Motion(np.concatenate(times), human.JOINTS, angles)
    return Labelled(clips[0].path, motion.resample(np.arange(0, start, 1 / rate)), tuple(labels))


def at_speed(recording: Labelled, speed: float) -> Labelled:
    motion = replace(recording.motion, times=recording.motion.times / speed)
    labels = [x._replace(start=x.start / speed, end=x.end / speed) for x in recording.labels]
    return replace(recording, motion=motion, labels=tuple(labels))


def at_15_hz(recording: Labelled) -> Labelled:
    return replace(recording, motion=recording.motion.resample(recording.motion.times[::2]))


def without_legs(recording: Labelled) -> Labelled:
    return replace(recording, motion=recording.motion.select(human.JOINTS[:20]))
