"""Does the robot do what it was shown? Every class of three data sets, on three robots.

The teachers are the even-numbered people, taken in turn from class to class.
"""

import logging
import os
import time
from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from benchmarks import imitation_measures as measures
from benchmarks.imitation_measures import RATE, Body
from benchmarks.overlap import Judge, g1_with_meshes
from benchmarks.report import DATA, print_table
from primitive_control.executive.movement import Movement, State
from primitive_control.model.limits import STEP
from primitive_control.planning.request import Request
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.primitive import NONE, Primitive
from primitive_io.recording import read_motion
from primitive_learning.training.examples import learn_library, learn_primitive
from primitive_learning.training.labelled import read_labelled
from primitives.robots import open_robot

DRAWS = int(os.environ.get("PRIMITIVES_DRAWS", 1))
# Model-labelled, from the classes' names.
NOT_ARMS = ("kick", "squat", "lunge", "jog", "walk", "sit_down", "stand_up", "bend")
RHYTHMIC = ("wave", "clap", "knock", "jog", "walk")
SWEEP, REACHED, MORE_CYCLES = np.radians(45), 0.03, 2


@dataclass
class Case:
    """One primitive, performed by one robot, and what was measured."""

    title: str
    primitive: Primitive
    movement: Movement
    start: float  # seconds from the request until the reference moves
    poses: np.ndarray | None = None
    aimed_start: float = np.nan  # the same for an imitation, which has a shape of its own
    sweeps: dict = field(default_factory=dict)  # the robot's share of the person's, by joint
    told: list = field(default_factory=list)  # whether each lacking leg that swept was reported
    idle: list = field(default_factory=list)
    hand: float = np.nan
    swing: float = np.nan
    counted: bool | None = None
    overlap: tuple = (0.0, None)
    gap: float = np.nan  # metres between the hands, in a clap's worst cycle


def main():
    logging.disable(logging.WARNING)
    robots = {name: open_robot(name) for name in ("humanoid", "ares")}
    robots["G1"] = open_robot(g1_with_meshes())
    judges = {name: Judge(robot) for name, robot in robots.items()}
    clips, cases = read_clips(parity=0), defaultdict(list)
    for shots in (1, 3):
        for draw in range(DRAWS):
            for source, classes in clips.items():
                examples = choose(classes, shots, draw)
                library = learn_library(examples)
                for name, robot in robots.items():
                    cases[name, shots] += perform_all(
                        source, robot, judges[name], library, examples
                    )
    print_cases(cases)
    print_kicks(clips)


def read_clips(parity):
    """{data set: {class: [each person's first take]}}, for the odd (1) or even (0) people."""
    clips = defaultdict(lambda: defaultdict(list))
    for source in ("utd_mhad", "kard"):
        for path in sorted((DATA / source).glob("*/s??_t1.*")):
            if int(path.name[1:3]) % 2 == parity:
                clips[source][path.parent.name].append(read_motion(path))
    for person in range(2 - parity, 9, 2):
        first = {}
        for recording in read_labelled(sorted(DATA.glob(f"precog/s{person:02}_seq?.csv"))):
            for start, end, name in recording.labels:
                first.setdefault(name, recording.motion.between(start, end))
        for name in sorted(first.keys() - {NONE}):
            clips["precog"][name].append(first[name])
    return clips


def choose(classes, shots, draw):
    return {
        name: [takes[(turn + draw + shot) % len(takes)] for shot in range(min(shots, len(takes)))]
        for turn, (name, takes) in enumerate(classes.items())
    }


def perform_all(source, robot, judge, library, examples):
    """One robot performs the whole library, one primitive after another."""
    rehearsal, cases = Rehearsal(robot, library), []
    rehearsal.run(0.01 * len(library))  # while idle, the director adapts the library to the robot
    for primitive in library:
        teachers = [Body.of_person(example) for example in examples[primitive.name]]
        movement, start, poses, whole = perform(rehearsal, Request(primitive.name))
        case = Case(f"{source} {primitive.name}", primitive, movement, start, poses)
        cases.append(case)
        body = None if poses is None else Body.of_robot(robot, poses)
        for joint in teachers[0].hinges:
            sweep = np.median([np.ptp(teacher.hinges[joint]) for teacher in teachers])
            if sweep >= SWEEP and joint not in robot.bodies:
                leg = joint.replace("knee", "leg")
                case.told.append(body is None or leg in movement.changes.left_out)
            elif sweep >= SWEEP and (body or "has no" not in movement.message):
                case.sweeps[joint] = np.ptp(body.hinges[joint]) / sweep if body else 0.0
        if body is None:
            continue
        case.overlap, case.aimed_start = judge.overlap(whole), time_aimed(rehearsal, primitive)
        errors = (measures.idle_arm_error(teachers, body, side) for side in human.SIDES)
        case.idle = [error for error in errors if error is not None]
        if len(teachers) == 1:
            case.hand = measures.hand_error(teachers[0], body, movement.changes.slowed)
        if primitive.name == "clap":
            case.gap = clap_gap(robot, judge, poses, primitive.rhythm)
        if primitive.rhythm:
            measure_rhythm(case, rehearsal, judge, teachers, body)
    return cases


def perform(rehearsal, request):
    """The movement, its start, its poses from phase 0, and those with the approach and return."""
    asked, started = rehearsal.simulator.time, time.process_time()
    movement = rehearsal.director.submit(request)
    start = time.process_time() - started + STEP  # the next step that a command can still change
    rehearsal.finish()
    if movement.state is State.REFUSED:
        return movement, np.nan, None, None
    rehearsal.run(0.3)
    motion = rehearsal.motion.between(asked, np.inf)
    poses = motion.resample(np.arange(movement.begin, movement.end + 1e-6, 1 / RATE)).angles
    return movement, start, poses, motion.angles[::2]


def time_aimed(rehearsal, primitive):
    """Seconds until a movement starts that has mixing parameters and a target of its own."""
    mixing = (primitive.typical_mixing + primitive.mixing[0]) / 2
    seen = primitive.target(mixing) + np.array([0.02, -0.02, 0.02])
    request = Request(primitive.name, mixing=mixing, seen_target=seen, flexible=True)
    started = time.process_time()
    movement = rehearsal.director.submit(request)
    seconds = time.process_time() - started + STEP
    rehearsal.director.cancel(movement)
    return seconds


def clap_gap(robot, judge, poses, rhythm):
    """The least metres between the hands in each cycle, or in the whole clap: the worst."""
    phases, hands = np.linspace(0, 1, len(poses)), [robot.links[f"{s}_hand"] for s in human.SIDES]
    cycles = [abs(phases - beat) <= rhythm.period / 2 for beat in rhythm.beats] if rhythm else [...]
    return max(0, *(judge.gap(poses[cycle], *hands) for cycle in cycles))


def measure_rhythm(case, rehearsal, judge, teachers, body):
    primitive, rhythm = case.primitive, case.primitive.rhythm
    side, _, kind = primitive.effector.partition("_")
    if side not in human.SIDES:
        side, kind = "right", "knee"
    limb = "leg" if kind in ("hip", "knee", "ankle") else "arm"
    period = rhythm.period * primitive.duration()
    theirs = [measures.swing(teacher.reach(side, limb), period) for teacher in teachers]
    ours = measures.swing(body.reach(side, limb), period * case.movement.changes.slowed)
    if not np.isnan(theirs).all():
        case.swing = np.nan_to_num(ours) / np.nanmedian(theirs)

    longer, _ = rhythm.with_cycles(rhythm.cycles + MORE_CYCLES)
    movement, _, poses, whole = perform(rehearsal, Request(primitive.name, cycles=longer.cycles))
    times = movement.duration * np.array([longer.start, longer.end, longer.period])
    path = np.hstack([Body.of_robot(rehearsal.robot, poses).reach(s, limb) for s in human.SIDES])
    case.counted = bool(measures.count_cycles(path, *times) == longer.cycles)
    case.overlap = max(case.overlap, judge.overlap(whole), key=lambda overlap: overlap[0])
    if np.isfinite(case.gap):
        case.gap = max(case.gap, clap_gap(rehearsal.robot, judge, poses, longer))


def print_cases(cases):
    columns = {f"{name}, {shots}": summarise(some) for (name, shots), some in cases.items()}
    rows = [[row, *(column[row] for column in columns.values())] for row in summarise([])]
    print_table("By robot and number of examples", ["", *columns], rows)
    misses = [
        [f"{name}, {shots}", case.title, "; ".join(faults)]
        for (name, shots), some in cases.items()
        for case in some
        if (faults := list(missed(case)))
    ]
    print_table("Every miss", ["Robot, examples", "Class", "What"], misses)


def summarise(cases):
    done = [case for case in cases if case.poses is not None]
    arms = [case for case in cases if is_arm_movement(case)]
    swings = [case.swing for case in done if np.isfinite(case.swing)]
    rhythmic = [case for case in cases if any(word in case.title for word in RHYTHMIC)]
    return {
        "Performed / refused": f"{len(done)} / {len(cases) - len(done)}",
        "Sweeps kept to 70%": share(s >= 0.7 for case in cases for s in case.sweeps.values()),
        "Lacking legs reported": share(told for case in cases for told in case.told),
        "Hand's path, cm RMS: median / 95%": spread([100 * case.hand for case in done], 50, 95),
        "Idle arms within 20°": share(error <= 20 for case in done for error in case.idle),
        "Idle arm, °: median / worst": spread([e for case in done for e in case.idle], 50, 100),
        "Rhythmic classes found so": share(bool(case.primitive.rhythm) for case in rhythmic),
        "Swings kept to 80%": share(swing >= 0.8 for swing in swings),
        "Swing, % of the teachers': median": spread([100 * swing for swing in swings], 50),
        "N cycles are N": share(case.counted for case in done if case.counted is not None),
        "Overlap within 1 cm": share(case.overlap[0] <= 0.01 for case in done),
        "Deepest overlap, mm": spread([1e3 * case.overlap[0] for case in done], 100),
        "Claps: gap between the hands, mm": " and ".join(
            f"{1e3 * case.gap:.0f}" for case in done if np.isfinite(case.gap)
        ),
        "Bent, cm: median / 95% / worst": spread(
            [100 * case.movement.changes.bent for case in done], 50, 95, 100, digits=0
        ),
        "Arm movements performed": share(map(is_performed, arms)),
        "Slowed: median / 95%": spread([c.movement.changes.slowed for c in done], 50, 95, digits=2),
        "Start, ms: median / 95% / worst": spread(
            [1e3 * c.start for c in done], 50, 95, 100, digits=0
        ),
        "Start when aimed, ms": spread([1e3 * c.aimed_start for c in done], 50, 95, 100, digits=0),
    }


def missed(case):
    movement = case.movement
    if not is_performed(case) and (is_arm_movement(case) or "has no" not in movement.message):
        yield movement.message or movement.shortfall(REACHED)
    yield from (f"{joint} swept {s:.0%}" for joint, s in case.sweeps.items() if s < 0.7)
    yield from ("a leg was left out unreported" for told in case.told if not told)
    yield from (f"an idle arm was {error:.0f}° off" for error in case.idle if error > 20)
    if case.swing < 0.8:
        yield f"swung {case.swing:.0%}"
    if case.counted is False:
        yield "a wrong count of cycles"
    if case.overlap[0] > 0.01:
        yield f"{' and '.join(case.overlap[1])} overlapped by {1e3 * case.overlap[0]:.0f} mm"


def print_kicks(clips):
    rows = [
        [source, name, share("ankle" in learn_primitive(name, [take]).effector for take in takes)]
        for source, classes in clips.items()
        for name, takes in classes.items()
        if "kick" in name
    ]
    print_table("Kicks led by a foot, from one example", ["Data set", "Class", "Led"], rows)


def is_arm_movement(case):
    return not any(word in case.primitive.name for word in NOT_ARMS)


def is_performed(case):
    return case.movement.state is State.SUCCEEDED and not case.movement.shortfall(REACHED)


def share(flags):
    flags = list(flags)
    return f"{sum(flags)} of {len(flags)}" if flags else "–"


def spread(values, *percentiles, digits=1):
    values = [value for value in values if np.isfinite(value)]
    figures = np.percentile(values, percentiles) if values else []
    return " / ".join(f"{figure:.{digits}f}" for figure in figures) or "–"
