"""Performing: coding, targets, tracking, learning, retargeting, Ares and the nodes."""

import dataclasses
import logging
import time
import timeit
from functools import partial

import numpy as np

from benchmarks import control_coding
from benchmarks.report import DATA, print_table
from primitive_control.executive.movement import State
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import load_robot
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.request import Request
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_control.simulation.simulator import Simulator
from primitive_core import human
from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from primitives.robots import find_robot

LIBRARY = builtin_library()


class PlainPD(Simulator):
    def follow(self, trajectory):
        super().follow(dataclasses.replace(trajectory, efforts=0 * trajectory.efforts))


def errors(rehearsal, movement, primitive, mixing=None, own=False):
    """The worst joint's RMS in degrees, and the fists' peak in millimetres.

    They are measured from the primitive retargeted frame by frame, not from the plan of it.
    With `own`, only the primitive's own joints count.
    """
    robot = rehearsal.robot
    wanted = primitive.motion(mixing, movement.duration, rate=100)
    reference = robot.retargeter.follow(np.nan_to_num(wanted.select(human.JOINTS).angles))
    actual = rehearsal.motion.resample(movement.begin + wanted.times).angles
    if own:
        actual = np.where(Adaptation(robot, primitive).joints, actual, reference)
    hands = [robot.bodies["left_hand"], robot.bodies["right_hand"]]
    here, there = (Dynamics(robot.model).poses(poses)[0][:, hands] for poses in (actual, reference))
    rms = np.sqrt(((actual - reference) ** 2).mean(axis=0)).max()
    return np.degrees(rms), 1e3 * np.linalg.norm(here - there, axis=-1).max()


def tracking(robots):
    rows = []
    for name, robot in (*robots.items(), ("humanoid, plain PD", robots["humanoid"])):
        rehearsal = Rehearsal(robot, LIBRARY)
        if "plain" in name:
            rehearsal.simulator = PlainPD(robot)
        cells, planned = [], 0.0
        for primitive in LIBRARY:
            rehearsal.run(0.3)
            movement = rehearsal.perform(primitive.name)
            planned = max(planned, movement.tracking_error)
            cells.append("{:.2f}°, {:.1f} mm".format(*errors(rehearsal, movement, primitive)))
        rows.append([name, *cells, f"{1e3 * planned:.1f} mm"])
    header = ["Robot", *LIBRARY.names, "Effector from its plan"]
    print_table("Tracking: worst joint's RMS, fists' peak", header, rows)


def random_targets(robot, primitive, count, random):
    """Anywhere in the range of the mixing parameters, and up to 5 cm off it along each axis."""
    adaptation = Adaptation(robot, primitive)
    for _ in range(count):
        place = adaptation.solver.position(
            random.uniform(*primitive.bounds), adaptation.joints, robot.posture
        )
        yield adaptation, place + random.uniform(-0.05, 0.05, 3)


def targets(robots):
    rows = []
    for name, robot in robots.items():
        random, rehearsal = np.random.default_rng(0), Rehearsal(robot, LIBRARY)
        misses, solving, refused = [], [], 0
        for primitive in LIBRARY:
            count = {"humanoid": 40, "G1": 10, "Ares": 4}[name]
            for adaptation, target in random_targets(robot, primitive, count, random):
                solve = partial(adaptation.solver.solve, target, adaptation.joints, robot.posture)
                solving.append(1e3 * min(timeit.repeat(solve, number=1, repeat=3)))
                movement = rehearsal.perform(Request(primitive.name, target=target))
                if movement.state is State.REFUSED:
                    refused += 1
                    continue
                apex = movement.begin + primitive.apex * movement.duration
                pose = rehearsal.motion.resample([apex]).angles[0]
                place = Dynamics(robot.model).position(pose, adaptation.effector)
                misses.append(1e3 * np.linalg.norm(place - target))
        spread = [f"{value:.1f}" for value in np.percentile(misses, [50, 95, 100])]
        times = [f"{value:.2f}" for value in np.percentile(solving, [50, 95])]
        rows.append([name, len(solving), refused, " / ".join(spread), " / ".join(times)])
    header = ["Robot", "Targets", "Refused", "Miss, mm: median / 95% / worst"]
    print_table("Targets", [*header, "Solving, ms: median / 95%"], rows)


def learning(robot):
    rows = []
    for scale, varied in ((1.2, False), (0.8, False), (1.2, True)):
        random = np.random.default_rng(0)
        cells = []
        for primitive in LIBRARY:
            taught, untaught = (
                Rehearsal(robot, LIBRARY, learn=learn, mass_scale=scale) for learn in (True, False)
            )
            for _ in range(11):
                mixing = random.uniform(*primitive.bounds) if varied else None
                duration = round(primitive.duration() * random.uniform(0.85, 1.2), 2)
                request = Request(primitive.name, duration if varied else None, mixing)
                taught.run(0.4)
                last = taught.perform(request)
            untaught.run(0.4)
            before = errors(untaught, untaught.perform(request), primitive, mixing, own=True)
            after = errors(taught, last, primitive, mixing, own=True)
            cells.append(f"{before[0]:.2f} → {after[0]:.2f}°, {before[1]:.1f} → {after[1]:.1f} mm")
        rows.append([f"× {scale}" + ", a new target and speed each time" * varied, *cells])
    print_table("Feed-forward, after ten repetitions", ["Masses", *LIBRARY.names], rows)


def retargeting(robots):
    angles = np.nan_to_num(read_motion(DATA / "cmu/13_17.amc").select(human.JOINTS).angles)
    person = human.landmark_positions(angles)
    wrists = {"humanoid": "{}_wrist", "G1": "{}_wrist_pitch_link"}
    rows = []
    for name, wrist in wrists.items():
        robot = robots[name]
        started = time.process_time()
        poses = robot.retargeter.follow(angles)
        rate = len(poses) / (time.process_time() - started)
        places, off = Dynamics(robot.model).poses(poses)[0], []
        for side in human.SIDES:
            bodies = [robot.bodies[f"{side}_{role}"] for role in ("shoulder", "elbow")]
            ours = np.diff(places[:, [*bodies, robot.model.body(wrist.format(side)).id]], axis=1)
            marks = [human.LANDMARKS.index(f"{side}_{n}") for n in ("shoulder", "elbow", "wrist")]
            theirs = np.diff(person[:, marks], axis=1)
            sine = np.linalg.norm(np.cross(ours, theirs), axis=-1)
            off.append(np.degrees(np.arctan2(sine, (ours * theirs).sum(axis=-1))))
        jitter = [np.degrees(np.std(np.diff(q, 2, axis=0), axis=0).max()) for q in (poses, angles)]
        spread = " / ".join(f"{value:.2f}" for value in np.percentile(off, [50, 95, 100]))
        rows.append([name, spread, f"{rate:,.0f}", "{:.2f} ({:.2f})".format(*jitter)])
    header = ["Robot", "Limb direction error, °: median / 95% / worst", "Frames/s"]
    title = f"Retargeting {len(angles):,} frames of boxing"
    print_table(title, [*header, "Jitter, ° (the person's)"], rows)


def pace(robots):
    rows = []
    for name, robot in robots.items():
        rehearsal = Rehearsal(robot, LIBRARY)
        rehearsal.run(0.1)
        started = time.process_time()
        for primitive in [*LIBRARY] * 2:
            assert rehearsal.perform(primitive.name).state is State.SUCCEEDED
        whole = (rehearsal.simulator.time - 0.1) / (time.process_time() - started)
        rehearsal.run(1)
        rest = abs(rehearsal.simulator.velocities).max()
        started = time.process_time()
        rehearsal.simulator.advance(3)
        alone = 3 / (time.process_time() - started)
        rows.append([name, len(robot.joints), f"{alone:.1f}", f"{whole:.1f}", f"{rest:.0e}"])
    header = ["Robot", "Joints", "Simulator", "With director and motor controller"]
    print_table("Times real time, on one core", [*header, "Speed at rest, rad/s"], rows)


def preemption(robot):
    """A jab is straightening the elbow. The hook's reference bends it back to the guard."""
    computing, delays, elbow = [], [], robot.joints.index("left_elbow")
    rehearsal = Rehearsal(robot, LIBRARY)
    rehearsal.run(0.1)  # while idle, the director adapts the library to the robot
    for trial in range(10):
        rehearsal.director.submit(Request("jab", 3.0))
        rehearsal.run(0.4 + 0.01 * trial)
        started = time.process_time()
        rehearsal.director.submit(Request("hook", 0.7))
        window = rehearsal.controller.window()
        computing.append(1e3 * (time.process_time() - started))
        speeds = window.velocities[:8, elbow]
        assert speeds[7] > speeds[0] + 0.3, "this window does not turn back"
        delays.append(
            1e3 * (window.times[np.argmax(np.diff(speeds) > 0)] - rehearsal.simulator.time)
        )
        rehearsal.simulator.follow(window)
        rehearsal.finish()
    header = ["Computing the new reference, ms", "Until it turns, ms on the robot's clock"]
    row = [f"{np.median(values):.1f} / {max(values):.1f}" for values in (computing, delays)]
    print_table("Pre-emption without ROS: median / worst", header, [row])


def main():
    logging.disable(logging.WARNING)  # G1 comes without its meshes
    robots = {
        "humanoid": load_robot(find_robot("humanoid")),
        "G1": load_robot(DATA / "robots/g1_29dof_rev_1_0.urdf"),
        "Ares": load_robot(find_robot("ares")),
    }
    control_coding.fit()
    control_coding.generation()
    tracking(robots)
    targets(robots)
    learning(robots["humanoid"])
    retargeting(robots)
    pace(robots)
    preemption(robots["humanoid"])
