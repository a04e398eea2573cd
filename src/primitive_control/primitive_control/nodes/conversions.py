"""Between the control stack's values and their messages, and the parameter that its nodes share."""

import array
from collections.abc import Sequence

import numpy as np
from geometry_msgs.msg import PoseStamped
from sensor_msgs.msg import JointState
from trajectory_msgs.msg import JointTrajectory, JointTrajectoryPoint

from primitive_control.executive.behaviours import LEASE
from primitive_control.model.robot import Robot, load_robot
from primitive_control.model.trajectory import MAX_POINTS, Trajectory
from primitive_control.model.urdf import WORLD
from primitive_control.servo.arbitration import Command
from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_msgs.msg import JointCommand
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.stamps import to_duration, to_header, to_seconds, to_stamp

_OUT_OF_ORDER = 0.1  # seconds. A stamp that is older by less is a late message, not a new clock.


def robot_parameter(node: Node) -> Robot:
    """Declare the `robot` and `base` parameters on `node`, and load the robot that they name."""
    path = node.parameter("robot", "", "The robot's YAML or URDF file.")
    return load_robot(path, base=node.parameter("base", "fixed", "fixed, or free to stand."))


def pose_message(time: float, pose: Array) -> PoseStamped:
    """A (7,) `pose` in the world, as x, y, z and wxyz, stamped with `time`."""
    message = PoseStamped(header=to_header(time, WORLD))
    p, q = message.pose.position, message.pose.orientation
    p.x, p.y, p.z, q.w, q.x, q.y, q.z = pose.tolist()
    return message


def read_pose(message: PoseStamped) -> Array:
    """(7,) x, y, z and wxyz of `message`."""
    p, q = message.pose.position, message.pose.orientation
    return np.array([p.x, p.y, p.z, q.w, q.x, q.y, q.z])


def doubles(values: Array) -> array.array:
    """`values` as a message takes a float64[], without checking each one."""
    return array.array("d", values.tobytes())


def trajectory_message(
    joints: Sequence[str], trajectory: Trajectory, start: float, frame: str = ""
) -> JointTrajectory:
    """A trajectory as a message.

    Args:
        joints: The name of each of its columns.
        trajectory: Its points.
        start: The stamp, in seconds on the robot's clock.
        frame: The robot's base link.
    """
    message = JointTrajectory(joint_names=joints)
    message.header.frame_id = frame
    message.header.stamp = to_stamp(start)
    columns = trajectory.positions, trajectory.velocities, trajectory.efforts
    message.points = [
        JointTrajectoryPoint(
            positions=doubles(positions),
            velocities=doubles(velocities),
            effort=doubles(efforts),
            time_from_start=to_duration(offset),
        )
        for offset, positions, velocities, efforts in zip(
            (trajectory.times - start).tolist(), *columns, strict=True
        )
    ]
    return message


def command_message(robot: Robot, command: Command) -> JointCommand:
    """`command` as a message, with the joints named as `robot` names them."""
    joints = [robot.joints[joint] for joint in command.joints]
    return JointCommand(
        source=command.source,
        priority=command.priority,
        expiry=to_stamp(command.expiry),
        trajectory=trajectory_message(joints, command.trajectory, command.start, robot.base_link),
    )


def read_trajectory(
    robot: Robot, message: JointTrajectory, now: float
) -> tuple[float, np.ndarray, Trajectory]:
    """Read a trajectory, or raise InputError.

    Args:
        robot: Whose joints it may name.
        message: The trajectory. Velocities and efforts are optional.
        now: Seconds on the robot's clock, which a zero stamp stands for.

    Returns:
        Its start, the indices of its joints, and its points.
    """
    names, points = message.joint_names, message.points
    if not names or len(set(names)) < len(names) or not 1 <= len(points) <= MAX_POINTS:
        raise InputError(f"a trajectory names each of its joints once, in 1 to {MAX_POINTS} points")
    for name in set(names).difference(robot.joints):
        raise unknown_name("joint", name, robot.joints)

    def column(field: str) -> Array | None:
        rows = [getattr(point, field) for point in points]
        if {len(row) for row in rows} == {len(names)}:
            return np.frombuffer(b"".join(rows)).reshape(len(rows), -1)
        if field == "positions" or any(rows):
            raise InputError(f"every point needs as many {field} as there are joints")
        return None

    start = to_seconds(message.header.stamp) or now
    times = start + np.array([to_seconds(point.time_from_start) for point in points])
    positions, velocities, efforts = map(column, ("positions", "velocities", "effort"))
    assert positions is not None
    if velocities is None:
        velocities = np.zeros_like(positions)
        with np.errstate(all="ignore"):  # `check` reports what is wrong
            velocities[1:-1] = (positions[2:] - positions[:-2]) / (times[2:] - times[:-2])[:, None]
    efforts = np.zeros_like(positions) if efforts is None else efforts
    joints = np.array([robot.joints.index(name) for name in names])
    return start, joints, Trajectory(times, positions, velocities, efforts)


def read_command(robot: Robot, message: JointCommand, now: float) -> Command:
    """Read `message`, or raise InputError. `robot` and `now` are as for `read_trajectory`."""
    start, joints, trajectory = read_trajectory(robot, message.trajectory, now)
    expiry = to_seconds(message.expiry) or trajectory.times[-1] + LEASE
    return Command(message.source, message.priority, start, expiry, joints, trajectory)


class StateReader:
    """Reads the /joint_states of `robot`, in any order, and in one message or several."""

    def __init__(self, robot: Robot) -> None:
        self._index = {name: index for index, name in enumerate(robot.joints)}
        self._positions = np.full(len(robot.joints), np.nan)
        self._velocities = np.zeros(len(robot.joints))
        self._time = 0.0
        self._names: list[str] = []
        self._sources = self._places = np.zeros(0, dtype=int)

    @property
    def missing(self) -> list[str]:
        """The joints that no message has given yet."""
        return [name for name, index in self._index.items() if np.isnan(self._positions[index])]

    def read(self, message: JointState) -> tuple[float, Array, Array] | None:
        """The time, and (joints,) positions and velocities. None if `message` is of no use."""
        if message.name != self._names:
            self._names = message.name
            known = [(i, self._index[n]) for i, n in enumerate(message.name) if n in self._index]
            self._sources, self._places = np.array(known, dtype=int).reshape(-1, 2).T
        if len(message.position) != len(self._names) or not len(self._places):
            return None
        positions = np.frombuffer(message.position)[self._sources]
        if not (abs(positions) < 1e3).all():
            return None
        self._positions[self._places] = positions
        if len(message.velocity) == len(self._names):
            velocities = np.frombuffer(message.velocity)[self._sources]
            self._velocities[self._places] = np.where(abs(velocities) < 1e3, velocities, 0)
        if np.isnan(self._positions).any():
            return None
        time = to_seconds(message.header.stamp)
        if not self._time - _OUT_OF_ORDER < time < self._time:
            self._time = time
        return self._time, self._positions.copy(), self._velocities.copy()
