"""Self-collision: performing and following the worst movements, outside commands, and mink.

Overlap is that of the simulated robot, judged by `overlap.Judge`.
"""

import logging
import time
from unittest import mock

import numpy as np

from benchmarks import solver_peer
from benchmarks.overlap import Judge, g1_with_meshes
from benchmarks.report import DATA, print_table
from primitive_control.executive.movement import State
from primitive_control.executive.plan import Plan
from primitive_control.model.robot import load_robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_control.planning.request import Request
from primitive_control.servo.arbitration import Command
from primitive_control.servo.guard import CollisionGuard
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import gather_examples, read_labelled
from primitives.robots import find_robot

PEOPLE = ("s02", "s04", "s06")
CLIPS = ("utd_mhad/clap", "kard/clap", "utd_mhad/cross_arms", "utd_mhad/squat")


def main():
    logging.disable(logging.WARNING)
    robots = {
        "humanoid": load_robot(find_robot("humanoid")),
        "G1": load_robot(g1_with_meshes()),
        "Ares": load_robot(find_robot("ares")),
    }
    judges = {name: Judge(robot) for name, robot in robots.items()}
    motions = worst_movements(PEOPLE)
    performing(robots, judges, motions)
    guarding(robots, judges, motions)
    solver_peer.compare(robots)


def worst_movements(people):
    """(class, motion) of the classes that overlapped most without avoidance."""
    motions = []
    for person in people:
        for clip in CLIPS:
            motions.append((clip, read_motion(next(DATA.glob(f"{clip}/{person}_t1.*")))))
        takes = read_labelled(sorted(DATA.glob(f"precog/{person}_seq?.csv")))
        motions.append(("back_fist", gather_examples(takes, ["back_fist"])[0]["back_fist"][0]))
    return motions


def perform(robot, library):
    """The movement, the robot's poses, and the processor's seconds from the goal to its command."""
    rehearsal = Rehearsal(robot, library)
    rehearsal.run(0.3)
    began = time.process_time()
    movement = rehearsal.director.submit(Request(library.names[0]))
    seconds = time.process_time() - began
    rehearsal.finish()
    rehearsal.run(0.6)
    return movement, rehearsal.motion.angles, seconds


def unguarded():
    return mock.patch.object(CollisionGuard, "allows", return_value=True)


def performing(robots, judges, motions):
    libraries = [(name, learn_library({"taught": [motion]})) for name, motion in motions]
    unbent = mock.patch.object(SelfCollisionAvoidance, "around", lambda _, path, *rest: path)
    rows = []
    for name, robot in robots.items():
        judge, hands = judges[name], (robot.links["left_hand"], robot.links["right_hand"])
        before, after, done, seconds, gaps = [], [], 0, [], []
        for kind, library in libraries:
            movement, poses, planning = perform(robot, library)
            if movement.state is State.REFUSED and "leg" in movement.message:
                continue
            done += movement.state is State.SUCCEEDED
            after.append(judge.overlap(poses)[0])
            seconds.append(planning)
            if kind.endswith("clap"):
                gaps.append(max(judge.gap(poses, *hands), 0))
            with unbent, unguarded():
                before.append(judge.overlap(perform(robot, library)[1][::2])[0])
        cells = spread(before), spread(after), spread(gaps), spread(seconds)
        rows.append([name, f"{done} of {len(after)}", *cells])
    header = ["Robot", "Performed", "Overlap without avoidance, mm", "With it, mm"]
    header += ["A clap's gap, mm", "Planning, ms"]
    print_table("The worst classes, from one example: median / worst", header, rows)


def follow(robot, motion):
    rehearsal = Rehearsal(robot, builtin_library(), Plan(follow=True))
    windows = timed_windows(rehearsal)
    angles = motion.select(human.JOINTS).angles
    for frame in [angles[0]] * 20 + list(angles):
        rehearsal.director.see(frame)
        rehearsal.run(0.03)
    return rehearsal.motion.angles, windows


def command_at_random(robot, seed):
    """Four poses from the whole range of the limbs' joints, for 0.7 s each."""
    rehearsal, random = Rehearsal(robot, builtin_library()), np.random.default_rng(seed)
    windows = timed_windows(rehearsal)
    joints = np.flatnonzero(robot.collisions.limbs != "")
    for _ in range(4):
        now = rehearsal.simulator.time
        pose = Trajectory.holding(now, random.uniform(robot.lower, robot.upper)[joints])
        rehearsal.controller.submit(Command("outside", 500, now, now + 0.7, joints, pose))
        rehearsal.run(0.7)
    return rehearsal.motion.angles, windows


def timed_windows(rehearsal):
    """A list that gains the processor's seconds for each window of the motor controller."""
    seconds, window = [], rehearsal.controller.window

    def timed():
        began = time.process_time()
        if result := window():
            seconds.append(time.process_time() - began)
        return result

    rehearsal.controller.window = timed
    return seconds


def guarding(robots, judges, motions):
    trials = {
        "Following a person": (follow, [motion for _, motion in motions[: len(CLIPS) + 1]]),
        "Random outside commands": (command_at_random, range(3)),
    }
    rows = []
    for title, (trial, cases) in trials.items():
        for name, robot in robots.items():
            guarded = [trial(robot, case) for case in cases]
            with unguarded():
                free = [trial(robot, case) for case in cases]
            depths = [max(judges[name].overlap(p[::2])[0] for p, _ in r) for r in (free, guarded)]
            times = [np.concatenate([seconds for _, seconds in runs]) for runs in (free, guarded)]
            costs = [
                " / ".join(f"{1e3 * t:.1f}" for t in np.percentile(s, [50, 99])) for s in times
            ]
            rows.append([title, name, *(f"{1e3 * depth:.0f}" for depth in depths), *costs])
    header = ["Trial", "Robot", "Worst overlap without the guard, mm", "With it, mm"]
    header += ["A window without it, ms: median / 99%", "With it, ms"]
    print_table("The guard", header, rows)


def spread(values):
    return f"{1e3 * np.median(values):.0f} / {1e3 * max(values):.0f}"
