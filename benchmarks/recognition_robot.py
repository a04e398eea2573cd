"""The built-in strikes, recognised from the simulated robot's joint states (Drumwright §V-D)."""

import numpy as np

from benchmarks.report import print_table
from primitive_control.model.robot import load_robot
from primitive_control.planning.human_pose import as_human
from primitive_control.planning.request import Request
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.motion import Label, Motion
from primitive_core.vocabulary import builtin_library
from primitive_learning.evaluation.scoring import judge
from primitive_perception.recognition import Recognizer
from primitives.robots import find_robot


def record_robot(seed: int, rest: float, rounds: int = 8) -> tuple[Motion, list[Label]]:
    """Random mixtures at 0.7 to 1.25 times their speed, with up to `rest` seconds between them."""
    random, library = np.random.default_rng(seed), builtin_library()
    robot = load_robot(find_robot(None))
    rehearsal, labels = Rehearsal(robot, library), []
    for name in random.permutation(library.names * rounds).tolist():
        rehearsal.run(random.uniform(0, rest))
        mixing = random.uniform(*library[name].bounds)
        duration = library[name].duration() / random.uniform(0.7, 1.25)
        movement = rehearsal.perform(Request(name, duration, mixing, flexible=True))
        labels.append(Label(movement.begin, movement.end, name))
    return as_human(robot, rehearsal.motion), labels


def score_frames(recognizer: Recognizer, motion: Motion, labels: list[Label]) -> list[str]:
    names = recognizer.library.names
    truth, phase = np.full(len(motion), len(names)), np.ones(len(motion))
    for start, end, name in labels:
        during = (motion.times >= start) & (motion.times < end)
        truth[during] = names.index(name)
        phase[during] = (motion.times[during] - start) / (end - start)
    said, events = [], []
    recognizer.reset()
    for time, angles in zip(motion.times, motion.angles, strict=True):
        if event := recognizer.update(time, angles):
            events.append((event.name, time, event.confidence))
        said.append(np.argmax([*recognizer.beliefs.probabilities, recognizer.beliefs.none]))
    right, late = np.array(said) == truth, phase >= 0.2
    hits = sum(verdict.hit is not None for verdict in judge(events, labels))
    shares = right[late].mean(), right.mean(), right[late & (truth < len(names))].mean()
    return [
        *(f"{share:.2%}" for share in shares),
        f"{hits} of {len(labels)}",
        f"{len(events) - hits}",
    ]


def print_robot() -> None:
    library, rows = builtin_library(), []
    methods = {"filter": Recognizer(library)} | {
        f"histogram, ε = {degrees}°, n = {history}": Recognizer(
            library, "histogram", tolerance=np.radians(degrees), history=history
        )
        for degrees, history in ((0.75, 1), (0.75, 2), (5, 1))
    }
    for title, rest in (("One after another", 0.0), ("With rests", 0.8)):
        recording = record_robot(0, rest)
        rows += [[title, name, *score_frames(r, *recording)] for name, r in methods.items()]
    header = ["Strikes", "Method", "Without first fifths", "All frames", "Later four fifths alone"]
    print_table("The robot's joint states", [*header, "Hits", "False alarms"], rows)
