"""The README's animation: `python -m benchmarks.standing_film docs/images/demo.gif`.

A synthetic person, and the biped performing what they taught it, on its own feet.
"""

import sys
from pathlib import Path

import numpy as np

from primitive_control.planning.request import Request
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.vocabulary import builtin_library, defensive_posture
from primitive_learning.training.examples import learn_library
from primitives.robots import open_robot
from primitives.view.film import save_film
from primitives.view.footage import FRAME_RATE, Shot

# Seconds, and how far each joint goes from a boxer's guard, in radians.
LEGWORK = {
    "squat": (1.7, {"hip_flexion": 1.1, "knee": 1.7, "waist_pitch": 0.45}),
    "kick": (1.4, {"right_hip_flexion": 1.35, "right_knee": 0.3, "waist_pitch": -0.15}),
}


def synthetic(seconds, peaks):
    times = np.linspace(0, seconds, 51)
    peak = [sum(v for k, v in peaks.items() if joint.endswith(k)) for joint in human.JOINTS]
    there_and_back = np.sin(np.pi * times / seconds) ** 3
    return Motion(times, human.JOINTS, defensive_posture() + np.outer(there_and_back, peak))


def film(path):
    taught = learn_library({name: [synthetic(*each)] for name, each in LEGWORK.items()})
    library = Library([builtin_library()["jab"], builtin_library()["hook"], *taught])
    robot = open_robot("biped", base="free")
    rehearsal, shots = Rehearsal(robot, library), []
    for name in ("jab", "hook", "squat", "kick"):
        planned = rehearsal.director.planner.plan_from_rest(Request(name))
        person = library[name].motion(rate=100).select(human.JOINTS).angles
        person = np.where(np.isnan(person), defensive_posture(), person)
        seconds = library[name].duration() * planned.shape.changes.slowed
        movement = rehearsal.director.submit(Request(name))
        while not movement.over:
            rehearsal.run(1 / FRAME_RATE)
            since_apex = rehearsal.simulator.time - movement.begin - planned.apex + planned.begin
            phase = np.clip(library[name].apex + since_apex / seconds, 0, 1)
            shot = Shot(
                person[round(phase * (len(person) - 1))],
                rehearsal.simulator.positions,
                f"taught: {name}",
                f"performing: {name}",
                rehearsal.simulator.base_pose,
                robot.stance.polygon(rehearsal.controller.planted),
            )
            shots.append(shot)
        print(name, movement.state.name.lower(), movement.changes)
    save_film(shots, robot, path)


if __name__ == "__main__":
    film(Path(sys.argv[1]))
