"""What the settings are fitted on: odd-numbered people teach, and other odd ones are tested."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import recognition_protocols as sets
from benchmarks.recognition_protocols import held, name_of, odd, person, take
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.keyframes import smooth_path
from primitive_core.library import Library
from primitive_core.motion import Label, Motion
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import Labelled, gather_examples
from primitive_perception.tracking.tracker import Tracker

_EVERYDAY = (
    *("walk", "jog", "sit_down", "stand_up", "squat", "clap", "cross_arms", "arm_curl", "lunge"),
    *("bend", "drink", "phone_call", "take_umbrella", "catch_cap", "bow", "duck", "goggles"),
    *("had_enough", "change_weapon"),
)


class Task(NamedTuple):
    """A library, and the recordings that it is tried on. Tasks of one `kind` are pooled."""

    kind: str
    library: Library
    recordings: list[Labelled]


def tasks() -> Iterator[Task]:
    for name in sets.TRIPLES:
        yield from _clips(name)
    yield from _strikes()
    yield from _gestures()
    yield from _videos()
    yield from _shared_beginnings()
    shows = (synthetic_performance(builtin_library(), seed=seed, rate=30) for seed in (11, 12, 13))
    recordings = [
        Labelled(Path(), Tracker().track(points), tuple(labels)) for points, labels in shows
    ]
    recordings += [sets.at_speed(each, speed) for speed in (0.5, 2) for each in recordings]
    yield Task("built-in", builtin_library(), recordings)
    yield Task(
        "everyday", builtin_library(), _everyday(1) + _everyday(3) + _everyday(5) + _chores(1, 2)
    )


def _clips(data: str) -> Iterator[Task]:
    """Three people teach a fourth."""
    random, clips = np.random.default_rng(0), odd(data)
    people = sorted({*map(person, clips)})
    for fold, stranger in enumerate(people):
        examples = sets.first_takes(clips, np.roll(people, -fold)[1:4].tolist())
        every, names = learn_library(examples), random.permutation(list(examples)).tolist()
        shown = [clip for clip in clips if person(clip) == stranger]

        def tried(taught, others=names, shown=shown):
            first = [c for c in shown if take(c) == 1 and name_of(c) in {*others} - {*taught}]
            return [held(clip) for clip in first + [c for c in shown if name_of(c) in taught]]

        triples = [names[:3], names[3:6], names[6:9], *sets.TRIPLES[data]]
        for taught in triples:
            yield Task(f"untaught {data}", few := Library(every[n] for n in taught), tried(taught))
            changed = [_by_another_sensor(clip, random) for clip in tried(taught, others=())]
            yield Task("another sensor", few, changed)
        yield Task(
            "untaught, one", learn_library({names[7]: examples[names[7]][:1]}), tried(names[7:8])
        )
        teacher = [clip for clip in clips if person(clip) == people[fold - 1]]
        alone = {n: [c.motion for c in teacher if name_of(c) == n][:3] for n in names[9:12]}
        yield Task("untaught, one teacher", learn_library(alone), tried(list(alone)))
        if data == "utd_mhad":
            taught = triples[3 + fold % 3]
            wrong = [name for name in names if name not in taught][:12]
            corrections = [c.motion for c in shown if take(c) == 2 and name_of(c) in wrong]
            library = Library((every[name] for name in taught), corrections)
            yield Task("untaught, corrected", library, tried(taught, wrong))
            streams = [sets.joined([c for c in shown if take(c) == n], 30) for n in (1, 2, 3)]
            yield Task("27 classes", every, streams)
            yield Task("chores", every, _chores(fold, 4))


def _strikes() -> Iterator[Task]:
    for fold, stranger in enumerate((1, 3, 5, 7)):
        teachers = [each for each in odd("precog") if person(each) != stranger]
        shown = [each for each in odd("precog") if person(each) == stranger]
        changed = [sets.at_speed(each, speed) for speed in (0.5, 2) for each in shown]
        changed += map(sets.without_legs, shown)
        everyday = _everyday(stranger) + _chores(fold, 12)
        everyday = [sets.at_speed(each, 1.7) for each in everyday]  # since strikes are brisk
        for kind, only, shots, draws in (
            ("strikes, 1", sets.STRIKES, 1, 3),
            ("strikes, 3", sets.STRIKES, 3, 3),
            ("strikes, all", sets.STRIKES, None, 1),
            ("strikes and kicks", None, None, 1),
        ):
            for draw in range(draws):
                library = learn_library(*gather_examples(teachers, only, shots, fold + 4 * draw))
                yield Task(kind, library, shown)
                if only and shots != 1 and not draw:
                    yield Task("strikes, changed", library, changed)
                    yield Task("everyday", library, everyday)
                if shots == 3:
                    yield Task("strikes, no background", alone := Library(library), shown)
                    yield Task("everyday", alone, everyday * (not draw))


def _gestures() -> Iterator[Task]:
    """MSRC-12. A take's repeats are much alike, so strangers show only a few of each."""
    halves = (1, 5, 9, 13), (3, 7, 11, 15)
    for seed, (teachers, strangers) in enumerate((halves, halves[::-1])):
        taught = [each for each in odd("msrc12") if person(each) in teachers]
        shown = [each for each in odd("msrc12") if person(each) in strangers]
        for kind, shots, draw in (
            ("gestures, 3", 3, 0),
            ("gestures, 3", 3, 1),
            ("gestures, all", None, 2),
        ):
            library = learn_library(sets.nth_intervals(taught, 4, shots, seed + 2 * draw))
            yield Task(
                kind, library, [sets.intervals(each, 2 * draw, 2 * draw + 2) for each in shown]
            )
        for who in teachers:
            for order in (1, -1):  # the first take of each gesture, and the last
                takes = sets.one_take_each(taught[::order], who)
                library = learn_library(sets.nth_intervals(takes, 2))
                yield Task("gestures, own", library, [sets.intervals(each, 2) for each in takes])


def _videos() -> Iterator[Task]:
    """UTD-MHAD's first five classes, taught by one sensor and shown to the same or the other."""
    videos = odd("utd_video")
    kinect = [clip for clip in odd("utd_mhad") if name_of(clip) in {*map(name_of, videos)}]
    for stranger in sorted({*map(person, videos)}):
        for seed in range(3):
            for teaching, showing in ((videos, (videos, kinect)), (kinect, (videos,))):
                teachers = [clip for clip in teaching if person(clip) != stranger]
                library = learn_library(gather_examples(teachers, None, 3, seed)[0])
                for clips in showing:
                    kind = "video" if clips is teaching else "video and Kinect"
                    shown = [held(c) for c in clips if person(c) == stranger and take(c) <= 2]
                    yield Task(kind, library, shown)


def _shared_beginnings() -> Iterator[Task]:
    """Synthetic pairs of gestures that part only after the arm is up, repeated by one person."""
    random = np.random.default_rng(0)
    arm = [human.JOINTS.index(joint) for joint in human.PARTS["right_arm"][:4]]

    def perform(name: str, places: Array) -> Labelled:
        poses, seconds = np.zeros((6, len(human.JOINTS))), random.uniform(1.8, 2.6)
        poses[2:4, arm] = np.radians(places * random.normal(1, 0.07, places.shape))
        angles = smooth_path(np.array([0, 0.2, 0.45, 0.6, 0.8, 1]), poses, round(30 * seconds))
        motion = Motion(np.linspace(0, seconds, len(angles)), human.JOINTS, angles)
        return Labelled(Path(), motion, (Label(0.2 * seconds, 0.8 * seconds, name),))

    for _ in range(12):
        up, turn = random.uniform((50, -20, -20, 10), (110, 20, 20, 90)), random.normal(size=4)
        turn *= 45 / np.linalg.norm(turn)
        pair = {"one": np.array([up, up + turn]), "other": np.array([up, up - turn])}
        library = learn_library({n: [perform(n, places).motion] for n, places in pair.items()})
        yield Task("shared beginnings", library, [perform(*each) for each in [*pair.items()] * 3])


def _everyday(who: int) -> list[Labelled]:
    """One person of each set, doing things that are no strike."""
    clips = [c for data in sets.TRIPLES for c in odd(data) if (person(c), take(c)) == (who, 1)]
    takes = [sets.intervals(each, 0, 2) for each in sets.one_take_each(odd("msrc12"), who)]
    return [each for each in clips + takes if name_of(each) in _EVERYDAY]


def _by_another_sensor(recording: Labelled, random: np.random.Generator) -> Labelled:
    """Synthetic: each angle has a constant error of about 7°, and swings more or less widely."""
    angles = recording.motion.angles
    errors = (angles - angles[0]) * random.normal(0, 0.15, angles.shape[1])
    errors += random.normal(0, 0.12, angles.shape[1])
    return replace(recording, motion=replace(recording.motion, angles=angles + errors))


def _chores(part: int, parts: int) -> list[Labelled]:
    """One of so many equal parts of each take."""
    takes = sets.chores(odd("cad60"))
    spans = [
        each.motion.times[0] + each.motion.duration * np.r_[part, part + 1] / parts
        for each in takes
    ]
    return [
        replace(each, motion=each.motion.between(*span))
        for each, span in zip(takes, spans, strict=True)
    ]
