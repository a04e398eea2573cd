"""Whatever is commanded, the reference keeps the limits and never jumps."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.overlap import Judge
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import load_robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.request import Request
from primitive_control.servo.arbitration import MAX_SOURCES, Command
from primitive_control.servo.motor_controller import MotorController
from primitive_control.simulation.simulator import Simulator
from primitive_core.errors import InputError
from primitives.robots import find_robot
from support.postures import person

FINE = 0.002


class Bench:
    """A motor controller whose robot follows it exactly. It keeps the reference as executed."""

    def __init__(self, robot):
        self.robot, self.controller, self.time = robot, MotorController(robot), 100.0
        self.window = Trajectory.holding(self.time, robot.posture)
        self.samples, self.windows = [], []
        self.run(0.02)

    def run(self, seconds, stalled=False):
        for _ in range(round(seconds / 0.01)):
            steps = self.window.at(self.time + FINE * np.arange(5))
            if not stalled:
                assert not self.controller.observe(
                    self.time, steps.positions[0], steps.velocities[0]
                )
                if window := self.controller.window():
                    self.window = window
                    self.windows.append(window)
            self.samples.append(self.window.at(steps.times))
            self.time += 0.01

    def ask(self, source, priority, positions, lasting=60.0):
        joints = np.array([self.robot.joints.index(name) for name in positions])
        setpoints = Trajectory.holding(self.time, np.array([*positions.values()], dtype=float))
        self.controller.submit(
            Command(source, priority, self.time, self.time + lasting, joints, setpoints)
        )

    def __getitem__(self, joint):
        return self.samples[-1].positions[-1, self.robot.joints.index(joint)]

    def check(self):
        robot = self.robot
        positions = np.vstack([sample.positions for sample in self.samples])
        speeds = np.diff(positions, axis=0) / FINE
        assert (positions >= robot.lower - 1e-9).all() and (positions <= robot.upper + 1e-9).all()
        assert (abs(speeds) <= robot.velocity).all()
        assert (abs(np.diff(speeds, axis=0)) / FINE <= robot.acceleration * 1.001).all()
        for window in self.windows:
            assert (abs(window.efforts) <= robot.effort).all()
            assert not window.velocities[-1].any()
        assert robot.collisions.clearance(positions) > -0.008
        if robot.name == "humanoid":  # the G1 has no meshes here
            assert Judge(robot).overlap(positions)[0] < 0.008


EVENTS = st.tuples(
    st.sampled_from(["command"] * 6 + ["withdraw", "stop", "release", "release", "stall"]),
    st.sampled_from("abc"),
    st.integers(-1, 2),
    st.sampled_from([0.01, 0.02, 0.07, 0.3]),
    st.integers(0, 10**6),
)


@pytest.mark.parametrize("robot", ["humanoid", "g1"], indirect=True)
@settings(max_examples=25)
@given(st.lists(EVENTS, min_size=3, max_size=10))
def test_no_sequence_of_commands_breaks_a_limit_or_makes_the_reference_jump(robot, events):
    bench = Bench(robot)
    for kind, source, priority, seconds, seed in events:
        random = np.random.default_rng(seed)
        if kind == "command":
            joints = random.permutation(len(robot.joints))[
                : random.integers(1, len(robot.joints) + 1)
            ]
            times = bench.time + random.uniform(0.001, 0.3, random.integers(1, 5)).cumsum() - 0.1
            scales = random.choice([1, 3, 1000]), random.choice([0, 10, 1000]), 1000
            setpoints = Trajectory(
                times, *(random.normal(0, s, (len(times), len(joints))) for s in scales)
            )
            start, expiry = bench.time + random.uniform([-0.2, -0.1], [0.05, 1.5])
            bench.controller.submit(Command(source, priority, start, expiry, joints, setpoints))
        elif kind == "withdraw":
            bench.controller.withdraw(source)
        elif kind != "stall":
            getattr(bench.controller, kind)()
        bench.run(seconds, stalled=kind == "stall")
    bench.run(0.6, stalled=True)
    bench.check()
    assert not bench.samples[-1].velocities.any()


def test_each_joint_obeys_the_highest_priority_until_it_expires(humanoid):
    bench = Bench(humanoid)
    bench.ask("high", 5, {"waist_yaw": 0.5}, lasting=1.2)
    bench.ask("low", 1, {"waist_yaw": -0.5, "neck_yaw": 0.3})
    bench.run(1.1)
    assert (bench["waist_yaw"], bench["neck_yaw"]) == pytest.approx((0.5, 0.3), abs=1e-3)
    bench.run(1.3)
    assert bench["waist_yaw"] == pytest.approx(-0.5, abs=1e-3)
    bench.ask("equal, but newer", 1, {"neck_yaw": 0.0})
    bench.ask("low", 1, {"neck_yaw": 0.3})
    bench.run(1)
    assert bench["neck_yaw"] == pytest.approx(0, abs=1e-3)
    bench.check()


def test_a_stalled_behaviour_ends_in_a_hold(humanoid):
    bench = Bench(humanoid)
    bench.ask("a", 1, {"waist_yaw": 1.5}, lasting=0.2)
    bench.run(0.3)
    held = bench["waist_yaw"]
    bench.run(1)
    assert 0.1 < held == bench["waist_yaw"] < 0.7


def test_a_stop_latches_and_forgets_what_was_asked(humanoid):
    bench = Bench(humanoid)
    bench.ask("a", 1, {"waist_yaw": 1.5})
    bench.run(0.2)
    bench.controller.stop()
    bench.run(0.1)
    held = bench["waist_yaw"]
    bench.ask("b", 10**6, {"waist_yaw": -1})
    bench.run(0.3)
    bench.controller.release()
    bench.run(0.3)
    assert bench["waist_yaw"] == held < 1
    bench.ask("b", 1, {"waist_yaw": -1})
    bench.run(1.5)
    assert bench["waist_yaw"] == pytest.approx(-1, abs=1e-3)


@pytest.mark.parametrize(
    ("pose", "link", "height", "radius"),
    [
        ((-1.83, -0.28, 0.0, 2.48), "head", 0.0, 0.088),
        ((-0.5, -0.3, -1.9, 2.2), "torso", 0.3, 0.105),
    ],
)
def test_a_hand_stops_at_the_body_and_comes_away_again(humanoid, pose, link, height, radius):
    names = ["left_shoulder_pitch", "left_shoulder_roll", "left_shoulder_yaw", "left_elbow"]
    dynamics, body = Dynamics(humanoid.model), humanoid.model.body(link).id

    def distance(positions):
        hand = dynamics.position(positions, humanoid.bodies["left_hand"])
        return np.linalg.norm(
            hand - dynamics.positions[body] - dynamics.rotations[body][:, 2] * height
        )

    asked = humanoid.posture.copy()
    asked[[humanoid.joints.index(name) for name in names]] = pose
    assert distance(asked) < radius + 0.03
    bench = Bench(humanoid)
    bench.ask("posture", 0, dict(zip(humanoid.joints, humanoid.posture, strict=True)))
    bench.ask("a", 1, dict(zip(names, pose, strict=True)), lasting=1.5)
    bench.run(3.5)
    assert radius + 0.049 < min(distance(sample.positions[0]) for sample in bench.samples) < 0.25
    assert bench.samples[-1].positions[0] == pytest.approx(humanoid.posture, abs=0.01)


def test_keep_out_holds_a_hand_farther_from_the_head_than_its_shapes_do(tmp_path):
    urdf = find_robot().with_suffix(".urdf.xacro")
    (tmp_path / "r.yaml").write_text(
        f"urdf: {urdf}\nkeep_out: {{head_radius: 0.14, hand_radius: 0.06}}"
    )
    robot = load_robot(tmp_path / "r.yaml")
    bench = Bench(robot)
    names = ["left_shoulder_pitch", "left_shoulder_roll", "left_shoulder_yaw", "left_elbow"]
    bench.ask("a", 1, dict(zip(names, (-1.83, -0.28, 0.0, 2.48), strict=True)))
    bench.run(1.5)
    positions = Dynamics(robot.model).poses(np.array([s.positions[0] for s in bench.samples]))[0]
    apart = positions[:, robot.bodies["left_hand"]] - positions[:, robot.bodies["head"]]
    assert np.linalg.norm(apart, axis=1).min() == pytest.approx(0.205, abs=0.008)


@pytest.mark.parametrize(
    ("robot", "angles"),
    [
        ("humanoid", {"shoulder_sweep": -1.3, "elbow": 0.5}),  # arm through arm
        ("humanoid", {"shoulder_elevation": 0.6, "shoulder_sweep": -1.6}),  # elbow in the chest
        ("ares", {"hip_abduction": -0.3}),  # leg through leg
    ],
    indirect=["robot"],
)
def test_an_outside_command_brings_limbs_up_to_each_other_and_no_farther(robot, angles):
    wanted = {"shoulder_elevation": 1.5, **angles}
    pose = robot.retargeter.pose(person(**wanted))
    judge, bench = Judge(robot), Bench(robot)
    assert judge.overlap([pose])[0] > 0.03
    bench.ask("outside", 1, dict(zip(robot.joints, pose, strict=True)))
    bench.run(1.2)
    poses = np.array([sample.positions[0] for sample in bench.samples])
    assert judge.overlap(poses)[0] < 0.008
    assert robot.collisions.clearance(poses[-1]) < 0.01
    assert abs(poses[-1] - pose).sum() < 0.5 * abs(poses[0] - pose).sum()


@pytest.mark.parametrize("seed", range(6))
def test_from_any_pose_the_hands_find_their_way_back_round_the_body(humanoid, seed):
    bench = Bench(humanoid)
    behind = np.random.default_rng(seed).uniform(humanoid.lower, humanoid.upper)
    behind[[humanoid.joints.index(f"{side}_elbow") for side in ("left", "right")]] = 2.2
    bench.ask("posture", 0, dict(zip(humanoid.joints, humanoid.posture, strict=True)))
    bench.ask("a", 1, dict(zip(humanoid.joints, behind, strict=True)), lasting=1.4)
    bench.run(5)
    assert bench.samples[-1].positions[0] == pytest.approx(humanoid.posture, abs=0.01)


@pytest.mark.parametrize("value", [np.nan, np.inf, 1e300])
def test_a_command_that_is_not_finite_is_refused_and_the_last_one_stands(humanoid, value):
    bench = Bench(humanoid)
    bench.ask("a", 1, {"waist_yaw": 0.2})
    with pytest.raises(InputError, match="finite"):
        bench.ask("a", 1, {"waist_yaw": value})
    with pytest.raises(InputError, match="finite"):
        bench.ask("a", 1, {"waist_yaw": 0.0}, lasting=np.nan)
    bench.run(1)
    assert bench["waist_yaw"] == pytest.approx(0.2, abs=1e-3)


def test_the_number_of_sources_is_bounded(humanoid):
    bench = Bench(humanoid)
    for source in range(MAX_SOURCES):
        bench.ask(str(source), 1, {"waist_yaw": 0.0})
    with pytest.raises(InputError, match="sources"):
        bench.ask("one more", 1, {"waist_yaw": 0.0})


def test_after_the_clock_jumps_back_the_old_commands_count_no_more(humanoid):
    bench = Bench(humanoid)
    bench.ask("a", 1, {"waist_yaw": 1.0})
    bench.run(0.2)
    assert bench.controller.observe(0.0, humanoid.posture, 0 * humanoid.posture)
    with pytest.raises(InputError, match="clock reads 0"):
        bench.ask("still on its way", 1, {"waist_yaw": 1.0})
    window = bench.controller.window()
    assert window.times[0] == 0 and (window.positions == humanoid.posture).all()


def test_the_simulated_robot_holds_when_the_controller_stalls_in_a_stroke(rehearsal):
    rehearsal.director.submit(Request("jab"))
    rehearsal.run(0.1)
    rehearsal.simulator.advance(1.0)
    held = rehearsal.simulator.positions
    rehearsal.simulator.advance(1.0)
    assert rehearsal.simulator.positions == pytest.approx(held, abs=1e-4)
    assert abs(held - rehearsal.robot.posture).max() > 0.5


def test_the_simulator_applies_no_more_than_the_effort_limits(humanoid):
    simulator = Simulator(humanoid)
    simulator.follow(Trajectory.holding(0.0, humanoid.upper))
    simulator.advance(0.001)
    assert (abs(simulator.efforts) / humanoid.effort).max() == pytest.approx(1)
