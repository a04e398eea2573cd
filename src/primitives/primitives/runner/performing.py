"""One movement through the real control nodes, which are started for it and stopped again."""

import sys
import time
from pathlib import Path

import numpy as np
from geometry_msgs.msg import PoseStamped
from rclpy.action import ActionClient
from sensor_msgs.msg import JointState

from primitive_control.model.robot import BASE_COLUMNS, Robot
from primitive_control.nodes.conversions import StateReader, read_pose
from primitive_control.planning.cache import PrimitiveCache
from primitive_control.planning.planned import PlannedMovement
from primitive_control.planning.planner import MotionPlanner
from primitive_control.planning.posture import RestPosture
from primitive_control.planning.request import Request
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.files import check_output
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_core.vocabulary import open_library
from primitive_io.tables.angle_table import write_angle_table
from primitive_msgs.action import PerformMovement
from primitive_ros.bag_writer import check_new_bag
from primitive_ros.nodes import qos
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.stamps import to_seconds
from primitives.nodes.goals import movement_goal
from primitives.output import print_progress
from primitives.robots import find_robot, open_robot
from primitives.runner.filming import Filming, check_film_path
from primitives.runner.graph import describe_graph
from primitives.runner.session import Session

_LEAD_OUT = 0.4  # seconds filmed after the movement


def perform_once(
    request: Request,
    library: str | None,
    robot_name: str,
    record: Path | None = None,
    video: Path | None = None,
    export: Path | None = None,
    base: str = "fixed",
) -> PerformMovement.Result:
    """Perform one movement, and return the action's result. Bad input is refused before that.

    Args:
        request: The movement.
        library: A library file, or None for the built-in vocabulary.
        robot_name: A shipped robot's name, or a YAML or URDF file.
        record: A bag to write the topics to.
        video: A film to save, of the robot beside the person who taught it.
        export: A CSV to write the robot's joint positions to, from phase 0 to the end.
        base: "fixed" or "free". A free base's true pose is exported too.
    """
    robot, primitives = open_robot(robot_name, base=base), open_library(library)
    planned = _plan(request, robot, primitives)
    if record:
        check_new_bag(record)
    if video:
        check_film_path(video)
    if export:
        if export.suffix.lower() != ".csv":
            raise InputError(f"{export}: an export's name must end in .csv")
        check_output(export, [path for path in (library, record) if path])
    file = find_robot(robot_name, base=base)
    settings = {"library": library, "robot": file, "base": base, "record": record}

    with Session(describe_graph(settings, only=["control", "recorder"])) as session:
        action = ActionClient(session.node, PerformMovement, "perform_movement")
        filming = Filming(session.node, robot) if video else None
        if filming:
            filming.show_teacher(_taught(planned), request.name)
        log = _JointLog(session.node, robot) if export else None
        session.start()
        session.wait(action.server_is_ready)
        session.restarts = False  # a new director would know nothing of this goal
        accepted = action.send_goal_async(
            movement_goal(request),
            (lambda m: filming.note_phase(m.feedback.phase)) if filming else None,
        )
        session.wait(accepted.done)
        if not accepted.result().accepted:
            sys.exit("error: the director rejected the goal")
        finished = accepted.result().get_result_async()
        session.wait(finished.done)
        result: PerformMovement.Result = finished.result().result
        until = time.monotonic() + (_LEAD_OUT if video else 0)
        session.wait(lambda: time.monotonic() >= until)
    if log and export:
        end = to_seconds(result.report.header.stamp)
        write_angle_table(export, log.between(end - result.duration, end))
        print_progress(f"Saved {export}")
    if filming and video:
        filming.save(video)
    return result


def _plan(request: Request, robot: Robot, library: Library) -> PlannedMovement:
    """Plan it as the director will, to raise whatever would make that refuse it."""
    posture = RestPosture(robot, library)
    planner = MotionPlanner(robot, PrimitiveCache(robot, library, mirrored=False), posture)
    return planner.plan_from_rest(request)


def _taught(planned: PlannedMovement) -> Motion:
    """The person's movement that the robot is to perform."""
    request, primitive = planned.request, planned.adaptation.primitive
    if request.cycles:
        primitive = primitive.with_cycles(request.cycles)
    return primitive.motion(request.mixing, rate=50)


class _JointLog:
    """Keeps every state on /joint_states, and every pose of a free base."""

    def __init__(self, node: Node, robot: Robot) -> None:
        self._joints, self._reader = robot.joints, StateReader(robot)
        self._positions: dict[float, Array] = {}
        node.create_subscription(JointState, "joint_states", self._note, qos.STREAM)
        self._bases: dict[float, Array] = {}
        if robot.stance:
            node.create_subscription(PoseStamped, "ground_truth/base_pose", self._place, qos.STREAM)

    def between(self, start: float, end: float) -> Motion:
        """The states between two times on the robot's clock, with `start` as time 0."""
        times = sorted(t for t in self._positions if start - 1e-6 <= t <= end + 1e-6)
        positions = np.reshape([self._positions[t] for t in times], (len(times), len(self._joints)))
        if not self._bases:
            return Motion(np.array(times) - start, self._joints, positions)
        known, poses = list(self._bases), np.array(list(self._bases.values()))
        columns = np.column_stack([positions, *(np.interp(times, known, c) for c in poses.T)])
        return Motion(np.array(times) - start, (*self._joints, *BASE_COLUMNS), columns)

    def _place(self, message: PoseStamped) -> None:
        self._bases[to_seconds(message.header.stamp)] = read_pose(message)

    def _note(self, message: JointState) -> None:
        if state := self._reader.read(message):
            self._positions[state[0]] = state[1]
