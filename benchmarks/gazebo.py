"""The five strikes through the launch file, in Gazebo with ros2_control and in MuJoCo."""

import os
import shutil
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import rclpy
from rclpy.action import ActionClient
from rclpy.serialization import deserialize_message
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory

from benchmarks.report import print_table
from benchmarks.timing import awake
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot, load_robot
from primitive_control.nodes.conversions import read_trajectory
from primitive_core.vocabulary import builtin_library
from primitive_msgs.action import PerformPrimitive
from primitive_msgs.msg import Performance
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.readiness import Readiness
from primitive_ros.nodes.stamps import to_seconds
from primitives.bringup.installed import gazebo_version, missing_for_gazebo
from primitives.robots import find_robot
from primitives.share import share_folder

REPEATS = 3


class Disturbance(NamedTuple):
    """Busy loops beside the launch, or one of its programs stopped for a while in each strike."""

    loops: int = 0
    program: str = ""
    seconds: float = 0.0


DISTURBANCES = {
    "None": Disturbance(),
    "Two busy loops": Disturbance(loops=2),
    "The clock bridge stalls for 0.1 s": Disturbance(program="parameter_bridge", seconds=0.1),
    "The motor controller stalls for 0.3 s": Disturbance(program="motor_controller", seconds=0.3),
}
SIMULATORS = {
    "Gazebo": ("simulator:=gazebo",),
    "Gazebo, lockstep:=false": ("simulator:=gazebo", "lockstep:=false"),
    "MuJoCo": ("simulator:=mujoco",),
}
_STALL_AT = 0.25  # the phase at which a program is stopped, when the fist is at speed


class Strike(NamedTuple):
    """The fists' peak distance in mm from the PD controller's reference, and from the plan."""

    name: str
    from_reference: float
    from_plan: float


def main() -> None:
    if missing := missing_for_gazebo() + ["the ros2 command"] * (not shutil.which("ros2")):
        print(f"Not measured. Not installed: {', '.join(missing)}.")
        return
    print(f"Gazebo Sim {gazebo_version()}")
    rclpy.init()
    header = ["Simulator", "Disturbance", "Median", "Worst", "Worst from the plan"]
    title = f"Peak fist error in mm, over {REPEATS} of each strike"
    with awake():
        print_table(title, [*header, "Real-time factor", "Load"], rows())


def rows() -> Iterator[list[str]]:
    for simulator, arguments in SIMULATORS.items():
        with launched(*arguments) as robot:
            for name, disturbance in DISTURBANCES.items():
                if not disturbance.program or robot.process_of(disturbance.program):
                    yield [simulator, name, *summary(*robot.strikes(disturbance, REPEATS))]


def summary(strikes: list[Strike], factor: float) -> list[str]:
    errors = [strike.from_reference for strike in strikes]
    millimetres = np.median(errors), max(errors), max(strike.from_plan for strike in strikes)
    return [*(f"{mm:.1f}" for mm in millimetres), f"{factor:.2f}", f"{os.getloadavg()[0]:.0f}"]


@contextmanager
def launched(*arguments: str) -> Iterator["LaunchedRobot"]:
    """control.launch.py, once it takes goals."""
    command = ["ros2", "launch", str(share_folder() / "launch/control.launch.py"), *arguments]
    node = rclpy.create_node("gazebo_benchmark")
    launch = subprocess.Popen(command, stdout=sys.stderr, preexec_fn=_as_in_a_terminal)
    try:
        yield LaunchedRobot(node, launch)
    finally:
        with suppress(ProcessLookupError):
            os.killpg(launch.pid, signal.SIGINT)
        launch.wait()
        node.destroy_node()


def _as_in_a_terminal() -> None:
    os.setpgrp()
    signal.signal(signal.SIGINT, signal.SIG_DFL)


class LaunchedRobot:
    """Sends strikes to a launch, and measures them."""

    def __init__(self, node: Any, launch: subprocess.Popen) -> None:
        self._node, self._launch = node, launch
        self._robot = load_robot(find_robot())
        self._client = ActionClient(node, PerformPrimitive, "perform_primitive")
        readiness = Readiness(node, ["director", "motor_controller"])
        # Kept as bytes until a strike is over, so that measuring takes little from the simulator.
        self._states: list[bytes] = []
        self._windows: list[bytes] = []
        self._outcomes: list[Performance] = []
        for kind, topic, kept in (
            (JointState, "joint_states", self._states),
            (JointTrajectory, "pd_controller/joint_trajectory", self._windows),
        ):
            node.create_subscription(kind, topic, kept.append, qos.STREAM, raw=True)
        node.create_subscription(Performance, "performances", self._outcomes.append, qos.EVENTS)
        self._wait(lambda: self._windows and not readiness.waiting_for())
        self._wait(self._client.server_is_ready)
        settled = len(self._states) + 150  # the arms fell until the PD controller had started
        self._wait(lambda: len(self._states) > settled)

    def process_of(self, program: str) -> int | None:
        """The id of the launch's own child that runs this program."""
        pid = self._launch.pid
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            words = Path(f"/proc/{child}/cmdline").read_text().split("\0")
            if any(word.endswith(program) for word in words[:3]):
                return int(child)
        return None

    def strikes(self, disturbance: Disturbance, repeats: int) -> tuple[list[Strike], float]:
        """Each built-in strike so many times, and simulated time over wall time."""
        with ExitStack() as stack:
            for _ in range(disturbance.loops):
                loop = stack.enter_context(
                    subprocess.Popen([sys.executable, "-c", "while True: 0"])
                )
                stack.callback(loop.kill)
            started, first = time.monotonic(), self._states[-1]
            names = builtin_library().names * repeats
            measured = [self._strike(name, disturbance) for name in names]
            elapsed = time.monotonic() - started
        ends = [deserialize_message(data, JointState) for data in (first, self._states[-1])]
        strikes = [
            Strike(name, 1e3 * peak_error(self._robot, states, windows), 1e3 * from_plan)
            for name, (states, windows, from_plan) in zip(names, measured, strict=True)
        ]
        return strikes, np.ptp([to_seconds(state.header.stamp) for state in ends]) / elapsed

    def _strike(
        self, name: str, disturbance: Disturbance
    ) -> tuple[list[bytes], list[bytes], float]:
        del self._states[:-1], self._windows[:-1], self._outcomes[:]
        phases = [0.0]
        goal = self._result(
            self._client.send_goal_async(
                PerformPrimitive.Goal(name=name), lambda news: phases.append(news.feedback.phase)
            )
        )
        if disturbance.program:
            self._wait(lambda: phases[-1] > _STALL_AT)
            pid = self.process_of(disturbance.program)
            assert pid is not None
            os.kill(pid, signal.SIGSTOP)
            time.sleep(disturbance.seconds)
            os.kill(pid, signal.SIGCONT)
        self._result(goal.get_result_async())
        self._wait(lambda: any(each.state != Performance.STARTED for each in self._outcomes))
        return self._states[1:], self._windows[:], self._outcomes[-1].tracking_error

    def _wait(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + 300
        while not condition():
            if time.monotonic() > deadline or self._launch.poll() is not None:
                raise TimeoutError("the launch does not answer; see what it printed")
            rclpy.spin_once(self._node, timeout_sec=0.1)

    def _result(self, future: Any) -> Any:
        self._wait(future.done)
        return future.result()


def peak_error(robot: Robot, states: list[bytes], windows: list[bytes]) -> float:
    """The largest distance of either fist from where the newest window put it at that time."""
    references = [
        read_trajectory(robot, deserialize_message(data, JointTrajectory), 0.0)[2]
        for data in windows
    ]
    starts = [reference.times[0] for reference in references]
    dynamics, distances = Dynamics(robot.model), []
    for data in states:
        state = deserialize_message(data, JointState)
        now = to_seconds(state.header.stamp)
        if now <= starts[0]:  # it waited in the queue, and its window is the last strike's
            continue
        reference = references[int(np.searchsorted(starts, now)) - 1]
        poses = message_angles(state, robot.joints), reference.at(np.array([now])).positions[0]
        for hand in ("left_hand", "right_hand"):
            actual, wanted = (dynamics.position(pose, robot.bodies[hand]) for pose in poses)
            distances.append(float(np.linalg.norm(actual - wanted)))
    return max(distances)
