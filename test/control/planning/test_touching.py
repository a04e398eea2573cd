"""Hands that touch in the teachers touch on the robot."""

import numpy as np
import pytest

from benchmarks.overlap import Judge
from primitive_control.planning.request import Request
from primitive_control.planning.touching import Touches
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_learning.training.examples import learn_library, learn_primitive
from support.performances import STANDING, through_poses


def arms(sweep):
    """Straight arms held forwards. The fists touch at a sweep of -57.6°."""
    angles = {"shoulder_elevation": 90, "shoulder_sweep": sweep, "elbow": 0}
    return STANDING | {f"{s}_{joint}": a for s in human.SIDES for joint, a in angles.items()}


def swinging(*sweeps):
    poses = [STANDING, STANDING, *map(arms, sweeps), STANDING, STANDING]
    times = np.cumsum([0, 0.3, 0.7, *[0.3] * (len(sweeps) - 1), 0.7, 0.3])
    return through_poses(dict(zip(times, poses, strict=True)))


def clapping(nearest):
    return swinging(*[-35, nearest] * 3, -35)


@pytest.fixture(scope="module")
def claps():
    """The tracker saw one teacher's hands touch, and left two's 17 and 20 cm apart."""
    return learn_library({"clap": [clapping(sweep) for sweep in (-59, -54.5, -53)]})


@pytest.mark.parametrize("robot", ["humanoid", "ares"], indirect=True)
@pytest.mark.parametrize("asked", ["plain", "longer", "imitated", "aimed"])
def test_a_clap_touches_in_every_cycle(robot, claps, asked):
    rehearsal, clap, judge = Rehearsal(robot, claps), claps["clap"], Judge(robot)
    options = {"longer": {"cycles": 5}}.get(asked, {})
    if asked == "imitated":
        options = {"mixing": clap.mixing[2], "seen_target": clap.target() + 0.02, "flexible": True}
    if asked == "aimed":
        solver = rehearsal.director.planner.plan_from_rest(Request("clap")).adaptation.solver
        everything = np.ones(len(robot.joints), dtype=bool)
        options = {"target": solver.position(clap.mixing[2], everything, robot.posture)}
    movement = rehearsal.perform(Request("clap", **options))
    assert not movement.shortfall(0.01)

    rhythm, _ = clap.rhythm.with_cycles(options.get("cycles", 3))
    for beat in rhythm.beats:
        phases = beat + rhythm.period * np.linspace(-0.3, 0.3, 19)
        poses = rehearsal.motion.resample(movement.begin + movement.duration * phases).angles
        assert judge.gap(poses, robot.links["left_hand"], robot.links["right_hand"]) < 0.005
        assert judge.overlap(poses[6:13])[0] < 0.01


@pytest.mark.parametrize(
    ("example", "count"),
    [
        (swinging(-35, -56.5, -35), 1),
        (clapping(-56.5), 3),
        (clapping(-52), 0),  # they stay 22 cm apart
        (swinging(-35, -80, -35), 0),  # they cross
    ],
)
def test_only_hands_that_meet_touch(humanoid, example, count):
    assert len(Touches(humanoid, learn_primitive("shown", [example])).phases) == count
