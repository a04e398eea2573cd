"""What a standing robot survives: a wrong model, pushes, a stop, and the death of a node.

In every trial the measurements are late and the IMU is noisy, as `trials.Imperfect` says.
"""

import logging

import numpy as np

from benchmarks import standing_trials as trials
from benchmarks.report import print_table
from benchmarks.standing import ROBOTS, teach
from primitive_control.planning.request import Request
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library
from primitives.robots import open_robot

PUSH = 0.15  # N·s for each kilogram
MOMENTS = (-0.25, 0.0, 0.25)  # seconds from the lowest point of a squat, or the highest of a kick
TAUGHT = {"squat": "squat", "forward_kick": "front kick", "side_right_kick": "side kick"}


def main(parity=0):
    logging.disable(logging.WARNING)
    libraries = {TAUGHT[name]: each[0] for (_, name), each in teach(parity, TAUGHT).items()}
    libraries["jab"] = Library([builtin_library()["jab"]])
    for name, file in ROBOTS.items():
        rows = disturbances(open_robot(file, base="free"), libraries)
        header = ["Trial", "Stays up", "Ends on both feet", "Worst slip"]
        print_table(f"{name}: disturbances", header, rows)


def disturbances(robot, libraries):
    """The rows of one robot's table."""

    def whole(name, mass_scale):
        rehearsal = trials.Imperfect(robot, libraries[name], mass_scale)
        rehearsal.perform(libraries[name].names[0])
        rehearsal.run(0.8)
        return rehearsal

    def interrupted(name, event, moment=0.0):
        rehearsal = trials.Imperfect(robot, libraries[name])
        request = Request(libraries[name].names[0])
        planned = rehearsal.director.planner.plan_from_rest(request)
        rehearsal.director.submit(request)
        rehearsal.run(extreme(robot, planned.trajectory) + moment)
        event(rehearsal)
        rehearsal.run(3.0)
        return rehearsal

    def at_rest(event):
        rehearsal = trials.Imperfect(robot, libraries["jab"])
        event(rehearsal)
        rehearsal.run(2.0)
        return rehearsal

    def pushes(sides):
        for angle in np.arange(sides) * 2 * np.pi / sides:
            impulse = PUSH * robot.stance.legs.mass * np.array([np.cos(angle), np.sin(angle), 0])
            yield lambda rehearsal, impulse=impulse: rehearsal.simulator.push(impulse)

    for scale in (0.85, 1.15):
        yield tally(f"Masses times {scale}", [whole(name, scale) for name in libraries])
    yield tally("Pushed at rest, from eight sides", [at_rest(push) for push in pushes(8)])
    for name in TAUGHT.values():
        pushed = [interrupted(name, push) for push in pushes(4)]
        yield tally(f"Pushed in a {name}, from four sides", pushed)
    for title, event in (
        ("Stopped", trials.stop),
        ("Director killed", trials.kill_director),
        ("Motor controller killed", trials.kill_motor_controller),
    ):
        for name in TAUGHT.values():
            yield tally(f"{title} in a {name}", [interrupted(name, event, m) for m in MOMENTS])


def extreme(robot, trajectory):
    """The time at which a foot is nearest to the pelvis's height."""
    heights = robot.stance.legs.soles(trajectory.positions)[0][..., 2]
    return trajectory.times[heights.max(axis=1).argmax()]


def tally(title, rehearsals):
    up = [rehearsal for rehearsal in rehearsals if trials.stays_up(rehearsal)]
    slip = f"{1e3 * max(map(trials.slip, up)):.0f} mm" if up else ""
    return title, f"{len(up)} of {len(rehearsals)}", sum(map(trials.stands, up)), slip
