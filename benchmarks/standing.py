"""Does the robot stay on its feet? Every class of three data sets, on the biped and the G1.

Each class is taught by three of the even-numbered people. Everything is measured on the
simulator's true state, which no controller reads.
"""

import logging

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
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library
from primitive_learning.training.examples import learn_library
from primitives.robots import open_robot

ROBOTS = {"biped": "biped", "G1": DATA / "robots/g1_29dof_rev_1_0.urdf"}
# Model-labelled, from the classes' names.
STEPS_AND_SEATS = ("lunge", "jog", "walk", "sit_down", "stand_up")
PUSH = 0.15  # N·s for each kilogram
ANKLES = [human.LANDMARKS.index(f"{side}_ankle") for side in human.SIDES]


def main():
    logging.disable(logging.WARNING)
    taught = teach()
    for name, file in ROBOTS.items():
        robot = open_robot(file, base="free")
        every_class(name, robot, open_robot(file), taught)
        punches(name, robot)
        disturbances(name, robot, taught)


def teach():
    """{(data set, class): (a library of that class alone, its three examples)}."""
    return {
        (source, name): (learn_library({name: examples}), examples)
        for source, classes in read_clips(parity=0).items()
        for name, examples in choose(classes, 3, 0).items()
    }


def plan(robot, library):
    planner = MotionPlanner(
        robot, PrimitiveCache(robot, library, False), RestPosture(robot, library)
    )
    return planner.plan_from_rest(Request(library.names[0]))


def persons_legs(examples):
    """The median drop of the pelvis and lift of a foot in the examples, in leg lengths."""
    drops, lifts = [], []
    for motion in examples:
        angles = np.nan_to_num(motion.select(human.JOINTS).angles)
        heights = human.place_landmarks(human.limb_orientations(angles))[:, ANKLES, 2]
        drops.append(np.ptp(heights.min(axis=1)))
        lifts.append(np.ptp(heights, axis=1).max())
    return np.median([drops, lifts], axis=1) / (human.THIGH + human.SHIN)


def every_class(name, robot, fixed, taught):
    falls, slips, speeds, legs, others = 0, [], [], [], []
    for (source, title), (library, examples) in taught.items():
        rehearsal = Rehearsal(robot, library)
        movement = rehearsal.perform(title)
        done = movement.state is State.SUCCEEDED
        if movement.state is not State.REFUSED:
            rehearsal.run(0.8)
            falls += not trials.stands(rehearsal)
            slips.append(trials.slip(rehearsal))
        two_footed = "kick" not in title and title not in STEPS_AND_SEATS
        if two_footed:
            speeds.append(
                done and plan(fixed, library).shape.changes.slowed / movement.changes.slowed
            )
        if done and ("kick" in title or title == "squat"):
            drop, lift = persons_legs(examples) * robot.stance.legs.length
            heights = rehearsal.base.angles[:, 2]
            size = (heights[0] - heights.min()) / drop
            size = trials.soles(rehearsal)[..., 2].max() / lift if "kick" in title else size
            legs.append((f"{source} {title}", f"{size:.0%}", f"{1 / movement.changes.slowed:.0%}"))
        elif not two_footed or speeds[-1] < 0.8 or not trials.stands(rehearsal):
            said = movement.message.rpartition("standing: ")[2] or movement.changes
            others.append((f"{source} {title}", movement.state.name.lower(), said))
    print_table(
        f"{name}: every class",
        ["Classes", "Falls", "Two-footed", "Performed", "At 80% of the speed", "Worst slip"],
        [
            (
                *(len(taught), falls, len(speeds), np.count_nonzero(speeds)),
                *(sum(speed >= 0.8 for speed in speeds), f"{1e3 * max(slips):.1f} mm"),
            )
        ],
    )
    print_table(f"{name}: legs", ["Class", "Of the person's drop or lift", "Of their speed"], legs)
    print_table(f"{name}: the rest", ["Class", "Outcome", "Why, or what changed"], others)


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


def disturbances(name, robot, taught):
    squat, kick = taught["utd_mhad", "squat"][0], taught["kard", "forward_kick"][0]
    side_kick, jab = taught["kard", "side_kick"][0], Library([builtin_library()["jab"]])
    rows = []

    def tally(title, rehearsals):
        up = [rehearsal for rehearsal in rehearsals if trials.stands(rehearsal)]
        worst = max(map(trials.slip, up), default=np.nan)
        rows.append((title, f"{len(up)} of {len(rehearsals)}", f"{1e3 * worst:.1f} mm"))

    def trial(library, phase=1.0, event=lambda _: None, mass_scale=1.0):
        rehearsal = trials.Imperfect(robot, library, mass_scale)
        movement = rehearsal.director.submit(Request(library.names[0]))
        while not movement.over and movement.phase < phase:
            rehearsal.run()
        event(rehearsal)
        rehearsal.run(2.5 if phase < 1 else 0.8)
        return rehearsal

    def push(angle):
        impulse = PUSH * robot.stance.legs.mass * np.array([np.cos(angle), np.sin(angle), 0])
        return lambda rehearsal: (rehearsal.simulator.push(impulse), rehearsal.run(1.2))

    def stop(rehearsal):
        rehearsal.controller.stop()
        rehearsal.director.stop(True)

    for title, libraries in (("a jab and a squat", (jab, squat)), ("two kicks", (kick, side_kick))):
        scaled = [trial(each, mass_scale=scale) for each in libraries for scale in (0.85, 1.15)]
        tally(f"Masses 15% too low and too high: {title}", scaled)
    tally("Pushed from eight sides", [trial(jab, 1, push(k * np.pi / 4)) for k in range(8)])
    tally(
        "Pushed from four in mid-squat", [trial(squat, 0.5, push(k * np.pi / 2)) for k in range(4)]
    )
    for title, event in (
        ("Stopped", stop),
        ("Director killed", trials.kill_director),
        ("Motor controller killed", trials.kill_motor_controller),
    ):
        for what, library in (("squat", squat), ("kick", kick)):
            tally(f"{title} in mid-{what}", [trial(library, p, event) for p in (0.35, 0.5, 0.65)])
    print_table(f"{name}: disturbances", ["Trial", "Ends on both feet", "Worst slip"], rows)
