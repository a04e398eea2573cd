"""The embedded MuJoCo simulator. It offers the same topics as Gazebo with ros2_control."""

import math
import time

import numpy as np
from rosgraph_msgs.msg import Clock
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from primitive_control.executive.plan import load_plan
from primitive_control.model.limits import STATE_PERIOD
from primitive_control.nodes.conversions import doubles, read_trajectory, robot_parameter
from primitive_control.simulation.simulator import Simulator
from primitive_core.errors import InputError
from primitive_core.vocabulary import open_library
from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.spinning import spin
from primitive_ros.nodes.stamps import to_stamp

_FRESH = {True: 0.06, False: 0.16}  # seconds for which a window serves, moving and at rest
_PATIENCE = 0.5  # seconds of wall time for which the clock waits for the next


class SimulatorNode(Node):
    """It starts in the director's rest posture. Each tick is one period of simulated time.

    On a busy machine the clock runs slow, and waits a little for a motor controller that is late.
    """

    def __init__(self) -> None:
        super().__init__("simulator")
        self._robot = robot_parameter(self)
        scale = self.parameter(
            "mass_scale", 1.0, "Multiplies every mass, to try a wrong model.", within=(0.1, 10.0)
        )
        library = open_library(self.parameter("library", "", "The director's library file."))
        plan = self.parameter("plan", "imitate", "The director's plan.") or "imitate"
        rest = load_plan(plan, library).posture(self._robot, library).pose
        self._simulator: Simulator
        self._sensors = None
        if self._robot.stance:  # imported here, so that a fixed base starts as quickly without
            from primitive_control.nodes.standing import SensorTopics
            from primitive_control.simulation.standing import StandingSimulator

            self._simulator = StandingSimulator(self._robot, scale, rest)
            self._sensors = SensorTopics(self, self._simulator, self._robot.base_link)
        else:
            self._simulator = Simulator(self._robot, scale, rest)
        self._state = JointState(name=self._robot.joints)
        self._state.header.frame_id = self._robot.base_link
        self._states = self.create_publisher(JointState, "joint_states", qos.STREAM)
        self._clock_topic = self.create_publisher(Clock, "/clock", qos.STREAM)
        self.create_subscription(
            JointTrajectory, "pd_controller/joint_trajectory", self._follow, qos.LATEST
        )
        self._ticked, self._stale = 0.0, math.inf
        self.wall_timer(STATE_PERIOD, self._tick)

    def _follow(self, message: JointTrajectory) -> None:
        try:
            _, joints, trajectory = read_trajectory(self._robot, message, self._simulator.time)
            if len(joints) < len(self._robot.joints):
                raise InputError("a trajectory must name every joint")
            self._simulator.follow(trajectory.columns(np.argsort(joints)))
            self._stale = trajectory.times[0] + _FRESH[bool(trajectory.velocities.any())]
        except InputError as error:
            self.health.fault("rejected trajectories")
            self.health.values["last rejection"] = error

    def _tick(self) -> None:
        if time.monotonic() - self._ticked < STATE_PERIOD / 2:
            return  # a burst of ticks after a stall would outrun the motor controller
        if self._simulator.time > self._stale:
            if time.monotonic() - self._ticked < _PATIENCE:
                return
            self._stale = math.inf
        self._ticked = time.monotonic()
        with self.health.frame():
            simulator, state = self._simulator, self._state
            simulator.advance(STATE_PERIOD)
            state.header.stamp = to_stamp(simulator.time)
            state.position = doubles(simulator.positions)
            state.velocity = doubles(simulator.velocities)
            state.effort = doubles(simulator.efforts)
            if self._sensors:
                self._sensors.publish()
            self._states.publish(state)
            if self._clock_topic.get_subscription_count():
                self._clock_topic.publish(Clock(clock=state.header.stamp))


def main() -> None:
    spin(SimulatorNode)


if __name__ == "__main__":
    main()
