"""Does the robot stay on its feet? Every class of three data sets, on the biped and the G1.

Each class is taught by three of the even-numbered people. Everything is measured on the
simulator's true state, which no controller reads.
"""

import functools
import logging
from collections import defaultdict

import numpy as np

from benchmarks import standing_trials as trials
from benchmarks.imitation import choose, read_clips
from benchmarks.report import DATA, print_table
from primitive_control.executive.movement import State
from primitive_control.planning.cache import PrimitiveCache
from primitive_control.planning.planner import MotionPlanner
from primitive_control.planning.posture import RestPosture
from primitive_control.planning.request import Request
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_recording
from primitive_learning.training.examples import learn_library
from primitives.robots import open_robot

ROBOTS = {"biped": "biped", "G1": DATA / "robots/g1_29dof_rev_1_0.urdf"}
# Model-labelled, from the classes' names.
STEPS_AND_SEATS = ("lunge", "jog", "walk", "sit_down", "stand_up")
LEGWORK = (
    *("squat", "forward_kick", "front_left_kick", "front_right_kick"),
    *("side_kick", "side_left_kick", "side_right_kick"),
)
DRAWS = 3
HIPS, KNEES, ANKLES = (
    [human.LANDMARKS.index(f"{side}_{part}") for side in human.SIDES]
    for part in ("hip", "knee", "ankle")
)


def main(parity=0):
    logging.disable(logging.WARNING)
    taught = teach(parity)
    for name, file in ROBOTS.items():
        robot = open_robot(file, base="free")
        every_class(name, robot, open_robot(file), taught)
        legwork(name, robot, parity)
        punches(name, robot)
    squat_depths(parity)


@functools.cache
def clips(parity):
    return read_clips(parity)


def teach(parity, names=None, draw=0):
    """{(data set, class): (a library of that class alone, its three examples)}."""
    return {
        (source, name): (learn_library({name: examples}), examples)
        for source, classes in clips(parity).items()
        for name, examples in choose(classes, 3, draw).items()
        if names is None or name in names
    }


def plan(robot, library):
    planner = MotionPlanner(
        robot, PrimitiveCache(robot, library, False), RestPosture(robot, library)
    )
    return planner.plan_from_rest(Request(library.names[0]))


def ankle_heights(motion):
    """(frames, 2) leg lengths from a person's pelvis, on the standard body."""
    angles = np.nan_to_num(motion.select(human.JOINTS).angles)
    return human.landmark_positions(angles)[:, ANKLES, 2] / (human.THIGH + human.SHIN)


@functools.cache
def hip_drops(parity):
    """{squat among `clips`: (frames,) how far its tracked hips have sunk, in leg lengths}."""
    paths = sorted(DATA.glob("utd_mhad/squat/s??_t1.csv"))[1 - parity :: 2]
    drops = {}
    for path, motion in zip(paths, clips(parity)["utd_mhad"]["squat"], strict=True):
        legs = read_recording(path).points.positions[:, [HIPS, KNEES, ANKLES]]
        length = np.linalg.norm(np.diff(legs[0], axis=0), axis=-1).sum(axis=0).mean()
        hips = legs[:, 0, :, 2].mean(axis=1)
        drops[motion] = np.maximum(hips[0] - hips, 0) / length
    return drops


def peak(times, heights):
    """How high a curve rises, and its speed: that, over the time it spends above half of it."""
    rise = heights - heights.min()
    return rise.max(), rise.max() / np.gradient(times)[rise > rise.max() / 2].sum()


def every_class(name, robot, fixed, taught):
    falls, slips, speeds, others = 0, {}, [], []
    for (source, title), (library, _) in taught.items():
        rehearsal = Rehearsal(robot, library)
        movement = rehearsal.perform(title)
        done = movement.state is State.SUCCEEDED
        if movement.state is not State.REFUSED:
            rehearsal.run(0.8)
            falls += not trials.stands(rehearsal)
            slips[f"{source} {title}"] = trials.slip(rehearsal)
        expected = done and trials.stands(rehearsal) and title not in STEPS_AND_SEATS
        if "kick" not in title and title not in STEPS_AND_SEATS:
            speeds.append(
                done and plan(fixed, library).shape.changes.slowed / movement.changes.slowed
            )
            expected = expected and speeds[-1] >= 0.8 and not movement.changes.shifted
        if not expected:
            said = movement.message.rpartition("standing: ")[2] or movement.changes
            others.append((f"{source} {title}", movement.state.name.lower(), said))
    worst = max(slips, key=slips.get)
    print_table(
        f"{name}: every class",
        ["Classes", "Falls", "Two-footed", "Performed", "At 80% of the speed", "Worst slip"],
        [
            (
                *(len(taught), falls, len(speeds), np.count_nonzero(speeds)),
                *(sum(speed >= 0.8 for speed in speeds), f"{1e3 * slips[worst]:.0f} mm, {worst}"),
            )
        ],
    )
    print_table(f"{name}: the rest", ["Class", "Outcome", "Why, or what changed"], others)


def legwork(name, robot, parity):
    """The squat and the kicks, beside their teachers' median, in each draw."""
    shares = defaultdict(list)
    for draw in range(DRAWS):
        for (source, title), (library, examples) in teach(parity, LEGWORK, draw).items():
            rehearsal = Rehearsal(robot, library)
            movement = rehearsal.perform(title)
            if movement.state is not State.SUCCEEDED or not trials.stands(rehearsal):
                shares[f"{source} {title}"].append((0, 0, 0))
                continue
            base = rehearsal.base
            if "kick" in title:
                theirs = [peak(e.times, np.ptp(ankle_heights(e), axis=1)) for e in examples]
                ours = trials.soles(rehearsal)[..., 2].max(axis=1)
            else:
                theirs = [peak(e.times, hip_drops(parity)[e]) for e in examples]
                ours = -base.angles[:, 2]
            ours = peak(base.times, np.maximum(ours, ours[0]) / robot.stance.legs.length)
            pace = 1 / movement.changes.slowed
            shares[f"{source} {title}"].append((*(ours / np.median(theirs, axis=0)), pace))
    print_table(
        f"{name}: the legs, as shares of the teachers', in {DRAWS} draws",
        ["Class", "Drop or lift", "Speed", "Pace"],
        [
            (title, *(", ".join(f"{each:.0%}" for each in column) for column in np.transpose(rows)))
            for title, rows in shares.items()
        ],
    )


def squat_depths(parity):
    """How much of the tracked hips' drop the joint angles show, which is all a library holds."""
    rows = [
        (f"{hips.max():.2f}", f"{np.ptp(ankle_heights(motion).min(axis=1)):.2f}")
        for motion, hips in hip_drops(parity).items()
    ]
    print_table("Each squat's drop, in leg lengths", ["Of the hips", "From the angles"], rows)


def punches(name, robot):
    """Each built-in strike, at a target 3 cm nearer and 3 cm lower than where it usually lands."""
    library, rows = builtin_library(), []
    for strike in ("jab", "hook", "elbow"):
        rehearsal = trials.Imperfect(robot, library)
        planner = rehearsal.director.planner
        usual = planner.plan_from_rest(Request(strike))
        apex = usual.trajectory.at(np.array([usual.apex])).positions[0]
        target = robot.stance.dynamics().position(apex, usual.adaptation.effector) - (0.03, 0, 0.03)
        request = Request(strike, target=target)
        planned, movement = planner.plan_from_rest(request), rehearsal.perform(request)
        when = movement.begin + planned.apex - planned.begin
        path = trials.link(rehearsal, planned.adaptation.effector)
        hit = [np.interp(when, rehearsal.motion.times, axis) for axis in path.T]
        missed = np.linalg.norm(hit - target - robot.stance.origin)
        rows.append((strike, f"{1e3 * missed:.1f} mm", f"{movement.changes.slowed:.2f}"))
    print_table(f"{name}: strikes", ["Strike", "From its target, in the world", "Slowed"], rows)
