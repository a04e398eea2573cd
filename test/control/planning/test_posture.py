"""Where the robot rests, and where its idle limbs are during a movement."""

import dataclasses

import numpy as np
import pytest

from primitive_control.executive.plan import load_plan
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import load_robot
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library
from primitives.robots import find_robot
from support import taught

RAISE = taught.out_and_back("raise", "right_hand", right_shoulder_elevation=1.4)


def left_hand_heights(rehearsal, start=0.0, end=np.inf):
    poses = rehearsal.motion.between(start, end).angles
    return Dynamics(rehearsal.robot.model).poses(poses)[0][
        :, rehearsal.robot.bodies["left_hand"], 2
    ]


def test_the_robot_starts_stays_and_ends_as_its_teacher_stood(humanoid):
    rehearsal = Rehearsal(humanoid, Library([RAISE]))
    movement = rehearsal.perform("raise")
    rehearsal.run(0.3)
    assert movement.begin < 0.05 and left_hand_heights(rehearsal).max() < -0.1
    assert abs(rehearsal.motion.select(["waist_yaw", "left_elbow"]).angles).max() < 0.1


def test_beside_the_strikes_a_taught_movement_keeps_no_fist_up(humanoid):
    rehearsal = Rehearsal(humanoid, builtin_library().with_primitive(RAISE))
    movement = rehearsal.perform("raise")
    rehearsal.run(1.5)
    assert left_hand_heights(rehearsal, movement.begin, movement.end).max() < -0.1
    assert rehearsal.motion.angles[[0, -1]] == pytest.approx(
        np.tile(humanoid.posture, (2, 1)), abs=0.02
    )


@pytest.mark.parametrize(("overridden", "lean"), [((), 0.15), (("relevant",), 0.0)])
def test_an_idle_waist_leans_with_the_teacher_unless_the_user_left_it_out(
    humanoid, overridden, lean
):
    reach = taught.out_and_back(
        "reach", "right_hand", right_shoulder_elevation=1.4, waist_pitch=0.15
    )
    reach = dataclasses.replace(reach, relevant=RAISE.relevant, overridden=overridden)
    rehearsal = Rehearsal(humanoid, Library([reach]))
    rehearsal.perform("reach")
    assert rehearsal.motion.select(["waist_pitch"]).angles.max() == pytest.approx(lean, abs=0.02)


def test_the_robot_takes_up_the_rest_posture_of_a_new_library(rehearsal):
    rehearsal.director.use_library(Library([RAISE]))
    rehearsal.run(1.5)
    assert left_hand_heights(rehearsal)[0] > 0.5 and left_hand_heights(rehearsal)[-1] < -0.1


@pytest.mark.parametrize(
    ("rest", "elbow"), [(None, 0.7), ("standing", 0.0), ("raise", 0.0), ("{left_elbow: 1.2}", 1.2)]
)
def test_a_robot_file_sets_the_posture_and_a_plan_overrides_it(tmp_path, rest, elbow):
    urdf = find_robot().with_name("humanoid.urdf.xacro")
    text = find_robot().read_text().replace(f"urdf: {urdf.name}", f"urdf: {urdf}")
    (tmp_path / "robot.yaml").write_text(f"{text}\nrest: {{left_elbow: 0.7}}")
    (tmp_path / "plan.yaml").write_text(f"rest: {rest}" if rest else "repeat: false")
    library = Library([RAISE])
    plan = load_plan(tmp_path / "plan.yaml", library)
    rehearsal = Rehearsal(load_robot(tmp_path / "robot.yaml"), library, plan)
    rehearsal.perform("raise")
    assert rehearsal.motion.select(["left_elbow"]).angles == pytest.approx(elbow, abs=0.05)


def test_an_idle_arm_is_held_where_the_teacher_held_it_during_the_movement(humanoid):
    phases = np.linspace(0, 1, 200)
    curves = {
        "right_elbow": 1.5 * np.sin(np.pi * phases) ** 2,
        "left_elbow": 0.35 * np.clip(8 * phases, 0, 1),
    }
    curl = dataclasses.replace(
        taught.primitive("curl", 1.5, curves, "right_hand"), relevant=("right_elbow",)
    )
    rehearsal = Rehearsal(humanoid, Library([curl]))
    movement = rehearsal.perform("curl")
    held = rehearsal.motion.between(movement.begin, movement.end).select(["left_elbow"]).angles
    assert held == pytest.approx(0.35, abs=0.03)
    rehearsal.run(1.0)
    assert rehearsal.motion.select(["left_elbow"]).angles[-1] == pytest.approx(0, abs=0.03)
