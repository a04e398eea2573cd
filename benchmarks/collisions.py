"""The guard against self-collision, for what the planner never sees, and our solver beside mink.

Overlap is that of the simulated robot, judged by `overlap.Judge`.
"""

import logging
import time
from unittest import mock

import numpy as np

from benchmarks import solver_peer
from benchmarks.overlap import Judge, g1_with_meshes
from benchmarks.report import DATA, print_table
from primitive_control.executive.plan import Plan
from primitive_control.model.robot import load_robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.servo.arbitration import Command
from primitive_control.servo.guard import CollisionGuard
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from primitive_learning.training.labelled import gather_examples, read_labelled
from primitives.robots import find_robot

PERSON = "s02"
CLIPS = ("utd_mhad/clap", "kard/clap", "utd_mhad/cross_arms", "utd_mhad/squat")


def main():
    logging.disable(logging.WARNING)
    robots = {
        "humanoid": load_robot(find_robot("humanoid")),
        "G1": load_robot(g1_with_meshes()),
        "Ares": load_robot(find_robot("ares")),
    }
    judges = {name: Judge(robot) for name, robot in robots.items()}
    guarding(robots, judges, worst_movements())
    solver_peer.compare(robots)


def worst_movements():
    """One motion of each of the classes that overlap most."""
    takes = read_labelled(sorted(DATA.glob(f"precog/{PERSON}_seq?.csv")))
    motions = [read_motion(next(DATA.glob(f"{clip}/{PERSON}_t1.*"))) for clip in CLIPS]
    return [*motions, gather_examples(takes, ["back_fist"])[0]["back_fist"][0]]


def unguarded():
    return mock.patch.object(CollisionGuard, "allows", return_value=True)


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
        "Following a person": (follow, motions),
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
