"""Honest outcomes: what is left out, reduced, slowed or bent is said, and the pointless refused."""

import numpy as np
import pytest

from primitive_control.executive.movement import Movement, State
from primitive_control.model.robot import load_robot
from primitive_control.planning.changes import Changes
from primitive_control.planning.request import Request
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.library import Library
from primitive_learning.training.examples import learn_library
from primitives.robots import find_robot
from support import taught
from support.performances import STANDING, through_poses

THROW = taught.out_and_back(
    "throw", "right_hand", right_shoulder_elevation=1.5, right_wrist_pitch=0.9, left_knee=0.9
)


def limited(tmp_path, limits):
    urdf = find_robot().with_name("humanoid.urdf.xacro")
    text = find_robot().read_text().replace(f"urdf: {urdf.name}", f"urdf: {urdf}")
    (tmp_path / "robot.yaml").write_text(f"{text}\nlimits: {limits}")
    return load_robot(tmp_path / "robot.yaml")


def sweep(rehearsal, joint):
    return np.ptp(rehearsal.motion.select([joint]).angles)


def test_a_strike_is_performed_as_taught(rehearsal):
    movement = rehearsal.perform("jab")
    assert movement.changes == Changes() and not str(movement.changes)
    assert 0 < movement.clearance < 0.2


def test_a_movement_through_the_body_is_not_reached():
    movement = Movement(Request("jab"), target_error=0.0, tracking_error=0.0, clearance=-0.005)
    assert not movement.shortfall(0.03)
    movement.clearance = -0.05
    assert "overlapped by 0.050 m" in movement.shortfall(0.03)


def test_a_squat_bends_the_knees_of_a_robot_with_legs_and_is_refused_without(ares, humanoid):
    library = Library([taught.squat()])
    rehearsal = Rehearsal(ares, library)
    assert rehearsal.perform("squat").state is State.SUCCEEDED
    assert [
        sweep(rehearsal, "left_knee_pitch"),
        sweep(rehearsal, "right_knee_pitch"),
    ] == pytest.approx([1.1, 1.1], abs=0.1)
    refused = Rehearsal(humanoid, library).perform("squat")
    assert refused.state is State.REFUSED and "no left leg or right leg" in refused.message


def test_a_knee_that_was_tracked_as_bending_backwards_keeps_its_sweep(ares):
    standing = STANDING | {"left_knee": -20, "left_hip_flexion": -10}
    lifted = standing | {"left_knee": 35, "left_hip_flexion": 30}
    step = through_poses({0: standing, 0.3: standing, 1: lifted, 1.7: standing, 2: standing})
    rehearsal = Rehearsal(ares, learn_library({"step": [step]}))
    assert rehearsal.perform("step").state is State.SUCCEEDED
    assert np.degrees(sweep(rehearsal, "left_knee_pitch")) == pytest.approx(55, abs=5)


def test_arms_that_hang_in_a_deep_bow_are_not_said_to_move_less(g1):
    hanging = {f"{side}_shoulder_elevation": 1.4 for side in ("left", "right")}
    bend = taught.out_and_back("bend", "right_hand", 3.0, waist_pitch=1.4, **hanging)
    changes = (
        Rehearsal(g1, Library([bend]))
        .director.planner.plan_from_rest(Request("bend"))
        .shape.changes
    )
    assert (changes.left_out, changes.reduced) == ((), ("waist",))


def test_a_bow_is_refused_by_a_waist_that_cannot_bend(tmp_path, humanoid):
    library = Library([taught.out_and_back("bow", "head", 2.0, waist_pitch=0.6)])
    assert Rehearsal(humanoid, library).perform("bow").state is State.SUCCEEDED
    stiff = limited(tmp_path, "{waist_pitch: {lower: -0.05, upper: 0.05}}")
    assert "waist cannot move that way" in Rehearsal(stiff, library).perform("bow").message


@pytest.mark.parametrize("aimed", [False, True])
def test_a_slow_wrist_moves_less_and_keeps_the_pace(tmp_path, aimed):
    rehearsal = Rehearsal(limited(tmp_path, '{"*_wrist_*": {velocity: 0.6}}'), Library([THROW]))
    movement = rehearsal.perform(Request("throw", target=THROW.target() if aimed else None))
    assert movement.duration == pytest.approx(1.2) and movement.target_error < 0.01
    assert 0.1 < sweep(rehearsal, "right_wrist_pitch") < 0.6
    assert str(movement.changes) == "left out the left leg; moved the right wrist less"


def test_a_slow_shoulder_slows_the_movement_and_says_by_how_much(tmp_path):
    rehearsal = Rehearsal(limited(tmp_path, '{"*_shoulder_*": {velocity: 2}}'), Library([THROW]))
    movement = rehearsal.perform("throw")
    assert movement.duration > 2 and sweep(rehearsal, "right_shoulder_pitch") > 1.3
    assert movement.changes.slowed == pytest.approx(movement.duration / 1.2, abs=0.01)
    assert f"slowed {movement.changes.slowed:.2f} times" in str(movement.changes)


def test_a_hand_that_would_enter_the_chest_is_bent_and_that_is_said(humanoid):
    inwards = taught.out_and_back("pat", "right_hand", right_elbow=1.9, right_shoulder_twist=-1.9)
    movement = Rehearsal(humanoid, Library([inwards])).perform("pat")
    assert movement.state is State.SUCCEEDED and movement.clearance > -0.005
    assert movement.changes.bent > 0.03 and "to keep clear of the body" in str(movement.changes)
