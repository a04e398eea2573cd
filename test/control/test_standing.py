"""A free base, from the planner to the floor. All is judged on the simulator's true state."""

import functools

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from benchmarks import standing_trials as trials
from primitive_control.executive.movement import State
from primitive_control.model.floating_body import FloatingBody
from primitive_control.model.legs import GRAVITY, Postures
from primitive_control.model.stance import Imu
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.floor_loads import floor_loads
from primitive_control.planning.footwork import read_footwork
from primitive_control.planning.request import Request, Start
from primitive_control.servo.arbitration import Command
from primitive_control.servo.standing_controller import StandingController
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.vocabulary import builtin_library
from primitives.robots import find_robot, open_robot
from support.legwork import MOTIONS, ankle_heights, legwork

taught = functools.cache(legwork)


@pytest.fixture(scope="module")
def biped():
    return open_robot("biped", base="free")


@pytest.fixture(scope="module")
def free_g1(data):
    return open_robot(data / "robots/g1_29dof_rev_1_0.urdf", base="free")


@pytest.fixture(scope="module")
def jab():
    return Library([builtin_library()["jab"]])


def partway(robot, name, phase):
    rehearsal = trials.Imperfect(robot, taught(name))
    movement = rehearsal.director.submit(Request(name))
    while movement.phase < phase and not movement.over:
        rehearsal.run()
    return rehearsal, movement


def test_the_sole_is_the_underside_of_the_foot(biped):
    assert biped.stance.half == pytest.approx([0.12, 0.045])
    assert biped.stance.legs.below[0] == pytest.approx([0.05, 0, -0.07])


def test_a_sole_on_four_studs_is_as_narrow_as_its_heel(free_g1):
    assert free_g1.stance.half == pytest.approx([0.085, 0.025])


def test_a_robot_file_can_give_the_soles(tmp_path):
    path, urdf = tmp_path / "r.yaml", find_robot("biped").with_suffix(".urdf.xacro")
    path.write_text(f"urdf: {urdf}\nsoles: {{front: 0.15, back: 0.05, width: 0.08, depth: 0.07}}")
    assert open_robot(path, base="free").stance.half == pytest.approx([0.1, 0.04])
    path.write_text(f"urdf: {urdf}\nsoles: {{front: 0.15}}")
    with pytest.raises(InputError, match=r"r\.yaml: soles: back is missing"):
        open_robot(path, base="free")


def test_what_cannot_stand_is_refused():
    with pytest.raises(InputError, match="no legs that move"):
        open_robot(find_robot("humanoid"), base="free")
    with pytest.raises(InputError, match=r"loose.*fixed"):
        open_robot("biped", base="loose")


def swaying(stance, pose, step):
    """Five poses of a robot whose base and joints all speed up, and their accelerations."""
    times = step * np.arange(-2, 3)[:, None]
    speeds, accelerations = np.random.default_rng(0).normal(0, 0.7, (2, 6 + len(pose)))
    moved = speeds * times + accelerations * times**2 / 2
    turns = Rotation.from_rotvec(moved[:, 3:6]).as_matrix()
    return Postures(pose + moved[:, 6:], stance.origin + moved[:, :3], turns), speeds, accelerations


def loads_of(stance, postures, step):
    linkage = stance.legs.linkage(postures, np.ones(postures.joints.shape[1], dtype=bool))
    return linkage, np.hstack(floor_loads(stance, linkage, step, np.zeros((3, 2))))


def test_the_loads_on_the_floor_are_those_of_inverse_dynamics(biped):
    stance, body = biped.stance, FloatingBody(biped.stance)
    postures, speeds, accelerations = swaying(stance, biped.posture, 0.002)
    body.update(np.r_[stance.origin, 1, 0, 0, 0, biped.posture], speeds)
    fx, fy, fz, mx, my, mz = body.wrench @ np.r_[accelerations, 1]
    weight = fz / (GRAVITY * stance.legs.mass)
    expected = [-my / fz, mx / fz, *body.capture_point, fx / fz, fy / fz, mz / fz, weight]
    assert loads_of(stance, postures, 0.002)[1][1, :, 0] == pytest.approx(expected, abs=1e-4)


def test_the_derivatives_of_the_loads_foretell_a_small_step(biped):
    linkage, loads = loads_of(biped.stance, swaying(biped.stance, biped.posture, 0.02)[0], 0.02)
    step = np.random.default_rng(1).normal(0, 1e-7, (5, 6 + len(biped.joints)))
    change = (loads_of(biped.stance, linkage.moved(step), 0.02)[1] - loads)[1, :, 0]
    assert loads[1, :, 1:] @ step[1:4].ravel() == pytest.approx(change, rel=0.03)


def test_the_ankles_hold_the_moment_of_the_weight(biped):
    body, legs = FloatingBody(biped.stance), biped.stance.legs
    efforts = body.holding(biped.stance.coordinates(biped.posture))
    ankles = [biped.joints.index(f"{side}_ankle_pitch") for side in ("left", "right")]
    # The weight is 5 cm ahead of the ankles, less what each foot of 1.1 kg bears 4 cm ahead.
    expected = GRAVITY * (legs.mass * 0.05 - 2 * 1.1 * 0.04)
    assert -efforts[ankles].sum() == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("robot", ["biped", "free_g1"], indirect=True)
def test_a_squat_lowers_the_pelvis_with_the_masses_wrong(robot):
    rehearsal = trials.Imperfect(robot, taught("squat"), mass_scale=1.15)
    movement = rehearsal.perform("squat")
    drop = np.ptp(ankle_heights("squat")) * robot.stance.legs.length / 0.86
    assert movement.state is State.SUCCEEDED
    assert movement.changes.slowed < 1.25
    assert 0.7 * drop < np.ptp(rehearsal.base.angles[:, 2]) < 1.1 * drop
    assert trials.stands(rehearsal)
    assert trials.slip(rehearsal) < 0.005


@pytest.mark.parametrize(("name", "side", "onto"), [("kick", 1, "left"), ("side_kick", 0, "right")])
def test_a_kick_shifts_the_weight_and_lifts_the_foot(biped, name, side, onto):
    rehearsal, movement = partway(biped, name, 2)
    heights = trials.soles(rehearsal)[..., 2].max(axis=0)
    assert movement.state is State.SUCCEEDED
    assert f"shifted its weight onto the {onto} foot" in str(movement.changes)
    assert movement.changes.slowed <= 2
    assert heights[side] > 0.6 * np.ptp(ankle_heights(name))
    assert heights[1 - side] < 0.004
    assert trials.stands(rehearsal)
    assert trials.slip(rehearsal) < 0.02


def test_the_thighs_clear_the_belly_in_a_deep_squat(biped):
    bends = {"hip_pitch": 95, "knee": 130, "waist_pitch": 20}
    degrees = [sum(v for k, v in bends.items() if joint.endswith(k)) for joint in biped.joints]
    assert biped.collisions.clearance(biped.posture * ~biped.stance.heavy + np.radians(degrees)) > 0


def test_a_fast_side_kick_is_balanced_with_the_waist(free_g1):
    rehearsal = trials.Imperfect(free_g1, taught("roundhouse"), mass_scale=0.85)
    movement = rehearsal.perform("roundhouse")
    lift = np.ptp(ankle_heights("roundhouse")) * free_g1.stance.legs.length / 0.86
    assert movement.state is State.SUCCEEDED
    assert "balanced with the waist" in str(movement.changes)
    assert movement.changes.slowed < 1.5
    assert trials.soles(rehearsal)[..., 2].max() > 0.8 * lift
    assert trials.slip(rehearsal) < 0.01


def test_what_pre_empts_a_fast_kick_waits_for_the_foot_to_land(free_g1, jab):
    rehearsal = Rehearsal(free_g1, Library([*taught("roundhouse"), *jab]))
    rehearsal.director.submit(Request("roundhouse"))
    rehearsal.run(1.0)
    while all(rehearsal.controller.planted) and rehearsal.director.pending:
        rehearsal.run()
    rehearsal.run(0.35)
    assert trials.soles(rehearsal)[-1, 1, 2] > 0.15
    assert rehearsal.perform(Request("jab", start=Start.NOW)).state is State.SUCCEEDED
    assert trials.stands(rehearsal)
    assert trials.slip(rehearsal) < 0.01


@pytest.mark.parametrize("leading", [False, True])
def test_a_stoop_with_one_leg_mistracked_is_no_kick(biped, leading):
    path = biped.retargeter.follow(MOTIONS["stoop"].angles)
    footwork = read_footwork(biped.stance, path, 2.0, leading)
    assert np.ptp(ankle_heights("stoop"), axis=1).max() > 0.25 * 0.86  # as high as a low kick
    assert footwork.lifted is None
    assert footwork.drops.max() > 0.15


def test_a_squat_whose_feet_seem_to_part_is_no_lunge(biped):
    def footwork(swing):
        angles = MOTIONS["squat"].angles.copy()
        angles[:, human.JOINTS.index("left_hip_flexion")] *= 1 + swing
        angles[:, human.JOINTS.index("right_hip_flexion")] *= 0.6 - swing
        return read_footwork(biped.stance, biped.retargeter.follow(angles), 2.0, leading=True)

    assert footwork(0.2).drops.max() > 0.2
    with pytest.raises(InputError, match="steps"):
        footwork(0.5)


def test_a_high_seat_is_a_seat(biped):
    perched = MOTIONS["sit"].angles * np.where(np.char.endswith(human.JOINTS, "flexion"), 0.5, 0.55)
    with pytest.raises(InputError, match="seat"):
        read_footwork(biped.stance, biped.retargeter.follow(perched), 2.0, leading=True)


@pytest.mark.parametrize(("name", "why"), [("walk", "steps"), ("sit", "seat")])
def test_steps_and_seats_are_refused_with_the_reason(biped, name, why):
    movement = Rehearsal(biped, taught(name)).perform(name)
    assert movement.state is State.REFUSED
    assert why in movement.message


def test_a_pace_that_would_topple_it_is_refused(biped):
    movement = Rehearsal(biped, taught("squat")).perform(Request("squat", duration=0.8))
    assert movement.state is State.REFUSED
    assert "without toppling" in movement.message


def test_a_punch_lands_on_its_target_in_the_world(biped, jab):
    rehearsal, target = trials.Imperfect(biped, jab), np.array([0.6, 0.1, 0.5])
    movement = rehearsal.perform(Request("jab", target=target))
    hand = trials.link(rehearsal, biped.bodies["left_hand"]) - biped.stance.origin
    assert movement.state is State.SUCCEEDED
    assert np.linalg.norm(hand - target, axis=1).min() < 0.015


def test_a_stop_in_mid_kick_puts_the_foot_down(biped):
    rehearsal, _ = partway(biped, "kick", 0.45)
    assert trials.soles(rehearsal)[-1, 1, 2] > 0.2
    trials.stop(rehearsal)
    rehearsal.run(1.8)
    assert trials.stands(rehearsal)
    assert trials.slip(rehearsal) < 0.02


@pytest.mark.parametrize("leftwards", [-1, 1], ids=["inwards", "outwards"])
def test_a_sideways_push_in_mid_kick_ends_on_both_feet(biped, leftwards):
    rehearsal, _ = partway(biped, "kick", 0.45)
    rehearsal.simulator.push(0.15 * biped.stance.legs.mass * np.array([0, leftwards, 0]))
    rehearsal.run(2.5)
    assert trials.stands(rehearsal)


@pytest.mark.parametrize("kill", [trials.kill_director, trials.kill_motor_controller])
def test_it_stays_up_when_a_node_dies_in_mid_squat(biped, kill):
    rehearsal, _ = partway(biped, "squat", 0.35)
    kill(rehearsal)
    rehearsal.run(1.5)
    assert trials.stands(rehearsal)


def test_an_outside_command_that_would_topple_it_is_limited(biped, jab):
    rehearsal = Rehearsal(biped, jab)
    ankles = np.flatnonzero(["ankle_pitch" in joint for joint in biped.joints])
    backwards = Trajectory.holding(0.0, np.full(2, -0.6))
    rehearsal.controller.submit(Command("outside", 200, 0.0, 5.0, ankles, backwards))
    rehearsal.run(2.0)
    assert rehearsal.controller.limiting
    assert trials.stands(rehearsal)


def test_it_takes_a_push_and_reports_a_fall(biped, jab):
    rehearsal, backwards = trials.Imperfect(biped, jab), np.array([-biped.stance.legs.mass, 0, 0])
    rehearsal.simulator.push(0.15 * backwards)
    rehearsal.run(1.2)
    assert trials.stands(rehearsal)
    assert abs(rehearsal.base.angles[-20:, 0] - rehearsal.base.angles[0, 0]).max() < 0.005

    rehearsal.simulator.push(0.8 * backwards)
    movement = rehearsal.perform(Request("jab", duration=5.0))
    rehearsal.run(1.0)
    rehearsal.controller.release()
    assert (movement.state, movement.message) == (State.INTERRUPTED, "the robot fell")
    assert rehearsal.base.angles[-1, 2] < 0.3  # nothing but its feet held it up
    assert rehearsal.controller.stopped
    assert "fallen" in rehearsal.perform("jab").message


@pytest.mark.parametrize("which", ["biped", "free_g1"])
def test_after_a_fall_only_a_robot_that_stands_is_released(which, request):
    robot = request.getfixturevalue(which)
    controller, upright, lying = StandingController(robot), [1.0, 0, 0, 0], [0.6, 0, 0.8, 0]
    sitting = np.where(["hip_pitch" in joint for joint in robot.joints], -1.4, robot.posture)
    states = (upright, robot.posture), (lying, robot.posture), (upright, sitting)
    stopped = []
    for step, (orientation, pose) in enumerate([*states, states[0]]):
        controller.sense(step / 100, Imu(np.array(orientation), np.zeros(3)))
        controller.observe(step / 100, pose, 0 * pose)
        controller.release()
        stopped.append(controller.stopped)
    assert stopped == [False, True, True, False]
