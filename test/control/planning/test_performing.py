"""The whole stack on a stepped clock, judged by what the simulated robot does."""

import dataclasses
import itertools

import numpy as np
import pytest

from primitive_control.executive.movement import State
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.request import Request, Start
from primitive_control.servo.arbitration import Command
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library
from primitive_learning.training.examples import learn_library
from primitive_learning.training.labelled import gather_examples, read_labelled

LIBRARY = builtin_library()


def path_of(rehearsal, role, times):
    poses = rehearsal.motion.resample(times).angles
    return Dynamics(rehearsal.robot.model).poses(poses)[0][:, rehearsal.robot.bodies[role]]


def at_apex(rehearsal, movement):
    primitive = LIBRARY[movement.request.name]
    apex = movement.begin + primitive.apex * movement.duration
    return path_of(rehearsal, primitive.effector, [apex])[0]


@pytest.mark.parametrize("name", LIBRARY.names)
def test_the_fist_follows_the_person_s_path(rehearsal, name):
    primitive = LIBRARY[name]
    movement = rehearsal.perform(name)
    motion = primitive.motion()
    person = human.landmark_positions(motion.select(human.JOINTS).angles)
    for role in ("left_hand", "right_hand"):
        robot = path_of(rehearsal, role, movement.begin + motion.times)
        assert np.linalg.norm(robot - person[:, human.LANDMARKS.index(role)], axis=1).max() < 0.01
    assert movement.duration == pytest.approx(primitive.duration())


@pytest.mark.parametrize("robot", ["g1", "ares"], indirect=True)
def test_other_robots_perform_the_same_library(robot):
    rehearsal = Rehearsal(robot, LIBRARY)
    for primitive in LIBRARY:
        movement = rehearsal.perform(primitive.name)
        assert movement.state is State.SUCCEEDED and movement.tracking_error < 0.01
    rehearsal.run(0.5)
    assert abs(rehearsal.simulator.velocities).max() < 0.02
    assert np.ptp(path_of(rehearsal, "left_hand", rehearsal.motion.times)[:, 0]) > 0.25


@pytest.mark.parametrize("name", LIBRARY.names)
def test_the_effector_arrives_at_targets_in_and_beside_the_range(rehearsal, name):
    random, primitive = np.random.default_rng(1), LIBRARY[name]
    for spread in (0.0, 0.04, 0.04):
        target = primitive.target(random.uniform(*primitive.bounds))
        target += random.uniform(-spread, spread, 3)
        movement = rehearsal.perform(Request(name, target=target))
        missed = np.linalg.norm(at_apex(rehearsal, movement) - target)
        assert missed < 0.01 and movement.target_error == pytest.approx(missed, abs=0.002)


def test_the_mixing_parameters_are_found_before_the_residual(rehearsal, humanoid):
    adaptation = rehearsal.director.cache.adapt(Request("jab"))
    target = LIBRARY["jab"].target([0.15, 0.42])
    solution = adaptation.solver.solve(target, adaptation.joints, humanoid.posture)
    assert solution.mixing == pytest.approx([0.15, 0.42], abs=0.01)


@pytest.mark.parametrize("name", ["jab", "elbow", "uppercut"])
@pytest.mark.parametrize("target", [(2, 0, 0.5), (0.05, 0, 0.7), (-1, 0, 0), (0.5, -1.5, 1.5)])
def test_a_target_out_of_reach_is_refused_with_one_that_is_not(rehearsal, name, target):
    refused = rehearsal.perform(Request(name, target=target))
    assert refused.state is State.REFUSED and f"{refused.nearest[0]:.3f}" in refused.message
    usual = LIBRARY[name].target()
    assert np.linalg.norm(refused.nearest - target) < np.linalg.norm(usual - target)
    movement = rehearsal.perform(Request(name, target=refused.nearest.round(3)))
    assert np.linalg.norm(at_apex(rehearsal, movement) - refused.nearest) < 0.01


@pytest.mark.parametrize("duration", [0.45, 2.0])
def test_a_duration_is_kept(rehearsal, duration):
    movement = rehearsal.perform(Request("jab", duration))
    times = rehearsal.motion.times
    farthest = times[path_of(rehearsal, "left_hand", times)[:, 0].argmax()]
    assert movement.duration == pytest.approx(duration)
    assert farthest - movement.begin == pytest.approx(0.45 * duration, abs=0.04 * duration)


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (Request("jub"), "did you mean 'jab'"),
        (Request("jab", duration=0.05), "needs at least"),
        (Request("jab", duration=np.nan), "duration"),
        (Request("jab", mixing=[0.0]), "takes 2 mixing parameters"),
        (Request("jab", mixing=[0, 9]), "'z'"),
        (Request("jab", mixing=[0, 0.5], target=[0.6, 0, 0.5]), "not both"),
        (Request("jab", target=[np.inf, 0, 0]), "finite"),
        (Request("jab", eigenmovements=[0.0] * 9), "8 eigenmovements"),
    ],
)
def test_a_senseless_request_is_refused(rehearsal, request_, cause):
    movement = rehearsal.perform(request_)
    assert movement.state is State.REFUSED and cause in movement.message


def test_a_weak_robot_takes_longer_rather_than_pass_an_effort_limit(g1):
    rehearsal = Rehearsal(g1, LIBRARY)
    movements = [
        rehearsal.perform(Request("elbow", mixing=mixing))
        for mixing in LIBRARY["elbow"].mixing[::4]
    ]
    assert max(movement.tracking_error for movement in movements) < 0.008
    assert "needs at least" in rehearsal.perform(Request("elbow", duration=0.7)).message


def test_a_path_through_the_chest_is_bent_round_it_and_stays_on_time(humanoid):
    jab = LIBRARY["jab"]
    twist = np.array(jab.joints) == "left_shoulder_twist"
    dip = np.exp(-0.5 * ((np.linspace(0, 1, 25) - 0.85) / 0.1) ** 2)[:, None]
    through = dataclasses.replace(jab, weights=jab.weights - 1.7 * dip * twist)
    person = human.landmark_positions(through.motion().select(human.JOINTS).angles)
    fist = person[:, human.LANDMARKS.index("left_hand")]
    assert np.linalg.norm(fist - (0.03, 0, 0.4), axis=1).min() < 0.14
    movement = Rehearsal(humanoid, Library([through])).perform(Request("jab", duration=1.4))
    assert movement.state is State.SUCCEEDED and movement.tracking_error < 0.02


def test_a_preempting_movement_first_returns_to_the_guard(rehearsal, humanoid):
    first = rehearsal.director.submit(Request("jab"))
    rehearsal.run(0.25)
    second = rehearsal.perform("uppercut")
    assert (first.state, first.message) == (State.INTERRUPTED, "pre-empted by uppercut")
    start = rehearsal.motion.resample([second.begin]).angles[0]
    assert start[:3] == pytest.approx(humanoid.posture[:3], abs=0.01)
    assert second.tracking_error < 0.01


def test_a_sequence_blends_without_a_stop(rehearsal):
    names = ["jab", "uppercut", "hook", "hook", "elbow"]
    movements = [rehearsal.director.submit(Request(name, start=Start.AFTER)) for name in names]
    rehearsal.finish()
    inside = rehearsal.motion.between(movements[0].begin + 0.05, movements[-1].end - 0.05)
    for earlier, later in itertools.pairwise(movements):
        assert later.begin < earlier.end
        near = inside.between(later.begin - 0.05, earlier.end + 0.05).angles
        assert np.linalg.norm(np.diff(near, axis=0), axis=1).min() / 0.01 > 1
    for movement in movements:
        usual = LIBRARY[movement.request.name].target()
        assert np.linalg.norm(at_apex(rehearsal, movement) - usual) < 0.01


def test_two_limbs_strike_at_once(rehearsal):
    left, right = [0.7, 0.1, 0.5], [0.35, -0.2, 0.66]
    jab = rehearsal.director.submit(Request("jab", target=left))
    uppercut = rehearsal.director.submit(Request("uppercut", target=right, start=Start.TOGETHER))
    busy = rehearsal.director.submit(Request("hook", start=Start.TOGETHER))
    rehearsal.finish()
    assert jab.begin == uppercut.begin and "busy" in busy.message
    assert at_apex(rehearsal, jab) == pytest.approx(left, abs=0.01)
    assert at_apex(rehearsal, uppercut) == pytest.approx(right, abs=0.01)


def test_eigenmovements_superpose(rehearsal):
    def performed(weights):
        movement = rehearsal.perform(Request("jab", eigenmovements=weights))
        return rehearsal.motion.resample(movement.begin + np.linspace(0, 0.7, 30)).angles

    mean, first, second, both = map(performed, ([], [1.0], [0, -1.0], [1.0, -1.0]))
    assert abs(first - mean).max() > 0.15 and abs(second - mean).max() > 0.15
    assert both - mean == pytest.approx(first + second - 2 * mean, abs=0.06)
    exemplars = LIBRARY["jab"].trajectory(LIBRARY["jab"].mixing, 30).reshape(9, -1)
    deviation = np.linalg.svd(exemplars - exemplars.mean(axis=0))[1][0] / 3
    assert np.linalg.norm(first - mean) == pytest.approx(deviation, rel=0.35)


def test_the_hand_meets_a_target_that_moves_during_the_stroke(rehearsal):
    target = np.array([0.7, 0.2, 0.6])
    movement = rehearsal.director.submit(Request("jab", duration=1.2, target=target.copy()))
    for _ in range(36):
        rehearsal.run()
        target += (0, -0.006, -0.004)
        rehearsal.director.move_target(target.copy())
    rehearsal.finish()
    assert np.linalg.norm(at_apex(rehearsal, movement) - target) < 0.01
    assert movement.duration == pytest.approx(1.2) and movement.tracking_error < 0.015


def test_a_re_aimed_movement_stays_clear_of_the_body_and_keeps_its_feed_forward(humanoid):
    def errors(learn):
        rehearsal = Rehearsal(humanoid, LIBRARY, learn=learn, mass_scale=1.2)
        for _ in range(3 * learn):
            rehearsal.perform("hook")
            rehearsal.run(0.2)
        movement = rehearsal.director.submit(Request("hook"))
        rehearsal.director.move_target(LIBRARY["hook"].target() + np.array([0, 0.01, 0]))
        rehearsal.finish()
        return movement.tracking_error

    assert errors(learn=True) < errors(learn=False) / 2
    rehearsal = Rehearsal(humanoid, LIBRARY)
    movement = rehearsal.director.submit(Request("hook", duration=1.5))
    rehearsal.director.move_target([0.12, -0.25, 0.5])  # behind the other fist
    rehearsal.finish()
    assert movement.clearance > -0.005 and movement.tracking_error < 0.02


def test_a_movement_that_is_held_back_for_a_moment_says_so_and_is_not_reached(rehearsal, humanoid):
    movement = rehearsal.director.submit(Request("jab", duration=2.0))
    rehearsal.run(1.2)
    hold = Trajectory.holding(1.2, rehearsal.simulator.positions)
    rehearsal.controller.submit(Command("operator", 500, 1.2, 1.4, np.arange(20), hold))
    rehearsal.finish()
    assert movement.state is State.SUCCEEDED and movement.target_error < 0.01
    assert "strayed" in movement.summary and movement.shortfall(0.03) == "it left its path"


def test_a_movement_is_aborted_when_a_higher_priority_holds_its_joints(rehearsal, humanoid):
    hold = Trajectory.holding(0.0, humanoid.posture)
    rehearsal.controller.submit(Command("operator", 500, 0.0, 9.0, np.arange(20), hold))
    movement = rehearsal.perform("jab")
    assert movement.state is State.INTERRUPTED and "off the movement" in movement.message


@pytest.mark.parametrize("varied", [False, True])
def test_ten_repetitions_halve_the_error_of_a_wrong_model(humanoid, varied):
    random, errors = np.random.default_rng(0), {}
    requests = [
        Request("hook", random.uniform(0.8, 1.1), random.uniform(*LIBRARY["hook"].bounds))
        if varied
        else Request("hook")
        for _ in range(11)
    ]
    for learn in (False, True):
        rehearsal = Rehearsal(humanoid, LIBRARY, learn=learn, mass_scale=1.2)
        for request in requests if learn else requests[-1:]:
            rehearsal.run(0.2)
            errors[learn] = rehearsal.perform(request).tracking_error
    assert errors[False] > 0.012 and errors[True] < errors[False] / 2


def test_one_exemplar_with_no_parameters_and_no_wrists_reaches_a_target(humanoid):
    jab = LIBRARY["jab"]
    arm = human.PARTS["left_arm"][:4]
    weights = jab.weights[:1, :, [jab.joints.index(joint) for joint in arm]]
    weights = weights + np.array([-0.5, 0, 0, -0.4])  # it starts away from the guard
    bare = dataclasses.replace(
        jab, joints=arm, relevant=arm, weights=weights, durations=[0.7], parameters=(), mixing=[[]]
    )
    rehearsal = Rehearsal(humanoid, Library([bare]))
    target = bare.target() + np.array([-0.03, 0.05, 0.1])
    movement = rehearsal.perform(Request("jab", target=target))
    assert np.linalg.norm(at_apex(rehearsal, movement) - target) < 0.01
    elbow = rehearsal.motion.select(["left_elbow"]).resample([movement.begin]).angles.item()
    assert elbow == pytest.approx(bare.angles_at(0.0)[3], abs=0.02)


def test_primitives_learned_from_kinect_are_performed_or_refused_for_want_of_legs(
    data, humanoid, g1
):
    examples, _ = gather_examples(read_labelled(sorted(data.glob("precog/s0[13]_seq?.csv"))))
    library = learn_library(examples)
    for robot in (humanoid, g1):
        rehearsal = Rehearsal(robot, library)
        for primitive in library:
            movement = rehearsal.perform(primitive.name)
            if robot is humanoid and "kick" in primitive.name:
                assert movement.state is State.REFUSED and "leg" in movement.message
            else:
                assert movement.state is State.SUCCEEDED and movement.target_error < 0.02
