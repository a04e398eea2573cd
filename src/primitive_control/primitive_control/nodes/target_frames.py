"""Bringing a stamped point into the robot's base frame."""

import contextlib
from xml.etree import ElementTree

import numpy as np
from geometry_msgs.msg import PointStamped

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_control.model.urdf import WORLD, mounts
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_ros.nodes.frames import from_point
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.transforms import TransformListener


class TargetFrames:
    """Knows the robot's own links, `world`, and any frame that TF joins to one of those.

    Args:
        node: Gets the subscriptions to TF.
        robot: Its links are placed by its own kinematics, so they need no TF.
    """

    def __init__(self, node: Node, robot: Robot) -> None:
        self._tf, self._dynamics = TransformListener(node), Dynamics(robot.model)
        links = {robot.model.body(body).name: body for body in range(robot.model.nbody)}
        self._links = {robot.base_link: links[robot.base_link]} | links
        mount = mounts(ElementTree.fromstring(robot.urdf))[0].get("xyz", "0 0 0")
        self._dynamics.pose(robot.model.qpos0)
        base = self._dynamics.positions[links[robot.base_link]]
        self._world = base - np.array(mount.split(), dtype=float)
        self._stance = robot.stance
        if robot.stance:  # targets are then in its rest frame
            self._world = -robot.stance.origin

    def in_base(self, message: PointStamped, pose: Array) -> Array:
        """(3,) metres in the base frame. Raises InputError if the frame is unknown.

        Args:
            message: The point. An empty frame_id stands for the base frame.
            pose: (joints,) the robot's newest positions, in radians.
        """
        frame = message.header.frame_id.lstrip("/")
        if not frame:
            return from_point(message.point)
        if frame in self._links:
            return self._from_link(frame, from_point(message.point), pose)
        for link in self._links:
            with contextlib.suppress(InputError):
                return self._from_link(link, self._tf.point_in(link, message), pose)
        raise InputError(f"the frame {frame!r} is no link of the robot, and TF joins it to none")

    def _from_link(self, link: str, point: Array, pose: Array) -> Array:
        if link == WORLD:
            return self._world + point
        body = self._links[link]
        point = self._dynamics.position(pose, body) + self._dynamics.rotations[body] @ point
        if self._stance is None:
            return point
        origin, rotation = self._stance.locate(pose)
        return self._world + origin + rotation @ point
