"""Synthetic rhythmic bouts of any length and pace, and how well their cycles are counted."""

import numpy as np

from benchmarks.report import print_table
from primitive_core import human
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_learning.training.examples import learn_library
from primitive_perception.recognition import Finished, Recognition, Recognizer

# Of each joint, in degrees: where it is held, and how far it swings in phase and in quadrature.
BOUTS = {
    "wave": {
        "right_shoulder_elevation": (80, 0, 0),
        "right_shoulder_sweep": (40, 0, 0),
        "right_shoulder_twist": (70, 0, 0),
        "right_elbow": (85, 30, 0),
    },
    "clap": {
        f"{side}_{joint}": values
        for side in human.SIDES
        for joint, values in (
            ("shoulder_elevation", (30, 0, 0)),
            ("shoulder_twist", (-15, -25, 0)),
            ("elbow", (80, 0, 0)),
        )
    },
    "stir": {
        "left_shoulder_elevation": (55, 20, 0),
        "left_shoulder_sweep": (10, 0, 20),
        "left_elbow": (50, -15, 0),
    },
}
_RATE, _REST, _WAY = 30, 0.7, 0.6  # Hz, and seconds of rest and of the way in or out


def bout(name: str, cycles: int, random: np.random.Generator) -> Motion:
    """From standing and back, as another person might do it.

    A cycle takes 0.45 to 0.95 s at first, and the pace drifts by up to 30%. Sizes differ by up to
    20%, and every angle has 0.6° of noise.
    """
    drift = random.uniform(0.7, 1.3) ** np.linspace(0, 1, cycles)
    periods = random.uniform(0.45, 0.95) * drift * random.uniform(0.92, 1.08, cycles)
    knots = _REST + _WAY + np.r_[0, periods.cumsum()]
    times = np.arange(0, knots[-1] + _WAY + _REST, 1 / _RATE)
    turn = 2 * np.pi * np.interp(times, knots, np.arange(cycles + 1))
    raised = np.clip(np.minimum(times - _REST, knots[-1] + _WAY - times) / _WAY, 0, 1)
    angles = random.normal(0, 0.6, (len(times), len(human.JOINTS)))
    for joint, (held, *swings) in BOUTS[name].items():
        swing = np.dot(swings, [-np.cos(turn), np.sin(turn)]) * random.uniform(0.8, 1.2)
        pose = held * random.uniform(0.9, 1.1) + swing
        angles[:, human.JOINTS.index(joint)] += np.sin(np.pi / 2 * raised) ** 2 * pose
    return Motion(times, human.JOINTS, np.radians(angles))


def taught_bouts(shots: int) -> Library:
    random = np.random.default_rng(0)
    return learn_library(
        {name: [bout(name, 3 + n, random) for n in range(shots)] for name in BOUTS}
    )


def follow(recognizer: Recognizer, motion: Motion) -> tuple[list[Recognition], list[Finished]]:
    """The events and the finished movements of a recording, frame by frame."""
    recognizer.reset()
    events, ends = [], []
    for frame in [*zip(motion.times, motion.select(recognizer.joints).angles, strict=True), None]:
        events.append(recognizer.update(*frame) if frame else recognizer.flush())
        ends.append(recognizer.finished)
    return [*filter(None, events)], [*filter(None, ends)]


def print_cycles() -> None:
    rows = []
    for shots, decide in ((1, "early"), (3, "early"), (3, "end")):
        recognizer, random = (
            Recognizer(taught_bouts(shots), decide=decide),
            np.random.default_rng(1),
        )
        errors = []
        for name in BOUTS:
            for cycles in range(2, 21):
                _, ends = follow(recognizer, bout(name, cycles, random))
                once = [end.name for end in ends] == [name]
                errors.append(abs(ends[0].cycles - cycles) if once else np.inf)
        shares = [f"{np.mean(np.array(errors) <= most):.0%}" for most in (100, 1, 0)]
        rows.append([shots, decide, len(errors), *shares])
    header = ["Examples", "Decided", "Bouts", "One event", "And cycles within one", "And exact"]
    print_table("Synthetic bouts of 2 to 20 cycles", header, rows)
