"""What Gazebo is given, checked by its own parser and driven in its physics engine, DART."""

import subprocess
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import load_robot
from primitive_control.simulation.rehearsal import Rehearsal
from primitive_core.vocabulary import builtin_library
from primitives.bringup.ros2_control import controller_parameters, gazebo_urdf
from primitives.robots import find_robot
from support import ROOT
from support.programs import program, provided_by_ci

built_in = cache(lambda name: load_robot(find_robot(name)))


@pytest.fixture(scope="module", params=["humanoid", "ares", "g1", "careless"])
def robot(request, tmp_path_factory):
    if request.param == "g1":
        return load_robot(next(request.getfixturevalue("data").glob("robots/g1*.urdf")))
    if request.param != "careless":
        return built_in(request.param)
    # As users' files are: links with no mass, and a block and a plugin for other hardware.
    urdf = ElementTree.fromstring(built_in("humanoid").urdf)
    for link in urdf.findall("link"):
        if "gimbal" in link.get("name"):
            link.remove(link.find("inertial"))
    urdf.append(
        ElementTree.fromstring('<ros2_control name="real"><joint name="x"/></ros2_control>')
    )
    urdf.append(
        ElementTree.fromstring('<gazebo><plugin filename="gz_ros2_control-system"/></gazebo>')
    )
    folder = tmp_path_factory.mktemp("careless")
    ElementTree.ElementTree(urdf).write(folder / "humanoid.urdf.xacro")
    (folder / "robot.yaml").write_text(find_robot("humanoid").read_text())
    return load_robot(folder / "robot.yaml")


def urdf_of(robot):
    return gazebo_urdf(robot, Path("/controllers.yaml"))


def pd_controller(robot):
    return controller_parameters(robot)["/**/pd_controller"]["ros__parameters"]


def parsed_by_gazebo(file):
    command = [program("ign", "ignition-tools"), "sdf"]
    check = subprocess.run([*command, "-k", file], capture_output=True, text=True)
    provided_by_ci("available commands" not in check.stdout.lower(), "libsdformat-dev")
    assert check.stdout.strip() == "Valid.", check.stdout + check.stderr
    printed = subprocess.run([*command, "-p", file], capture_output=True, text=True, check=True)
    return ElementTree.fromstring(printed.stdout)


def test_gazebo_parses_the_world():
    [world] = parsed_by_gazebo(ROOT / "config/world.sdf")
    assert world.get("name") == "primitives"
    assert float(world.findtext("physics/max_step_size")) == pytest.approx(0.001)
    assert float(world.findtext("gravity").split()[2]) == pytest.approx(-9.81)


def test_gazebo_keeps_every_joint_and_fixes_the_base(robot, tmp_path):
    file = tmp_path / "robot.urdf"
    file.write_text(urdf_of(robot))
    subprocess.run([program("check_urdf", "liburdfdom-tools"), file], check=True)
    [model] = parsed_by_gazebo(file)
    moving = [j.get("name") for j in model.findall("joint") if j.get("type") != "fixed"]
    assert sorted(moving) == sorted(robot.joints)
    assert [j.findtext("parent") for j in model.findall("joint[@type='fixed']")] == ["world"]
    [plugin] = model.findall("plugin")
    assert plugin.findtext("parameters") == "/controllers.yaml"


def test_the_controller_file_and_the_urdf_agree_on_every_joint(robot):
    urdf, controller = ElementTree.fromstring(urdf_of(robot)), pd_controller(robot)
    [block] = urdf.findall("ros2_control")
    moving = {j.get("name"): j for j in urdf.findall("joint") if j.get("type") != "fixed"}
    offered = {joint.get("name"): joint for joint in block.findall("joint")}
    assert sorted(controller["joints"]) == sorted(moving) == sorted(offered)
    for index, name in enumerate(robot.joints):
        for kind in ("command_interface", "state_interface"):
            names = {interface.get("name") for interface in offered[name].findall(kind)}
            assert set(controller[f"{kind}s"]) <= names
        gains, dynamics = controller["gains"][name], moving[name].find("dynamics")
        assert all(type(gain) is float for gain in gains.values())  # an integer fails the load
        added = 0 if dynamics is None else float(dynamics.get("damping", 0))
        added -= robot.model.dof_damping[index]
        assert (gains["p"], gains["d"] + added) == pytest.approx((robot.kp[index], robot.kd[index]))
        assert gains["ff_velocity_scale"] == pytest.approx(added)
        start = float(offered[name].findtext("state_interface/param"))
        assert start == pytest.approx(robot.posture[index], abs=1e-6)


class DartSimulator:
    """The generated URDF in DART, under the trajectory controller's law and generated gains."""

    def __init__(self, robot, feed_forward):
        import dartpy

        self.body = dartpy.utils.DartLoader().parseSkeletonString(
            urdf_of(robot), dartpy.common.Uri()
        )
        for link in ElementTree.fromstring(urdf_of(robot)).findall("link"):
            if link.find("inertial") is None and (node := self.body.getBodyNode(link.get("name"))):
                node.setMass(1e-9)  # this loader, unlike Gazebo's, would give it a kilogram
                node.setMomentOfInertia(1e-12, 1e-12, 1e-12)
        self.world = dartpy.simulation.World()
        self.world.setTimeStep(0.001)
        self.world.setGravity([0, 0, -9.81])
        self.world.addSkeleton(self.body)
        self.order = [self.body.getDof(joint).getIndexInSkeleton() for joint in robot.joints]
        self.inverse = np.argsort(self.order)
        assert self.body.getNumDofs() == len(robot.joints)
        self.body.setPositions(robot.posture[self.inverse])
        gains = [pd_controller(robot)["gains"][joint] for joint in robot.joints]
        self.p, self.d, self.ff = np.array([list(gain.values()) for gain in gains]).T
        self.limit, self.feed_forward, self.steps = robot.effort, feed_forward, 0

    time = property(lambda self: self.steps * 0.001)
    positions = property(lambda self: self.body.getPositions()[self.order])
    velocities = property(lambda self: self.body.getVelocities()[self.order])

    def follow(self, trajectory):
        self.reference = trajectory

    def advance(self, seconds):
        wanted = self.reference.at(self.time + 0.001 * np.arange(round(seconds * 1000)))
        for position, velocity, effort in zip(
            wanted.positions, wanted.velocities, wanted.efforts, strict=True
        ):
            torque = self.p * (position - self.positions) + self.d * (velocity - self.velocities)
            torque += self.ff * velocity + effort * self.feed_forward
            self.body.setForces(np.clip(torque, -self.limit, self.limit)[self.inverse])
            self.world.step()
            self.steps += 1


def fist_error(robot, strike, feed_forward=True):
    provided_by_ci(find_spec("dartpy"), "dartpy, from the `test` extra")
    rehearsal, dynamics = Rehearsal(robot, builtin_library()), Dynamics(robot.model)
    rehearsal.simulator = DartSimulator(robot, feed_forward)
    rehearsal.perform(strike)
    actual, wanted = (
        np.array(
            [
                [
                    dynamics.position(pose, robot.bodies[f"{side}_hand"])
                    for side in ("left", "right")
                ]
                for pose in motion.angles
            ]
        )
        for motion in (rehearsal.motion, rehearsal.reference)
    )
    assert np.linalg.norm(actual - actual[0], axis=-1).max() > 0.1
    return np.linalg.norm(actual - wanted, axis=-1).max()


@pytest.mark.parametrize("strike", builtin_library().names)
def test_the_same_urdf_and_gains_track_the_strikes_in_dart(strike):
    assert fist_error(built_in("humanoid"), strike) < 0.010


def test_so_do_a_users_urdf_and_the_gains_derived_for_it(data):
    assert fist_error(load_robot(next(data.glob("robots/g1*.urdf"))), "jab") < 0.020


def test_without_feed_forward_they_do_not():
    assert fist_error(built_in("humanoid"), "jab", feed_forward=False) > 0.020
