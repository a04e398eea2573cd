"""What the live view can ask of the graph, as calls that never block."""

from collections.abc import Callable
from typing import Any

import numpy as np
from geometry_msgs.msg import PointStamped
from rclpy.action import ActionClient
from std_srvs.srv import SetBool, Trigger

from primitive_control.executive.request import Request
from primitive_msgs.action import PerformPrimitive
from primitive_msgs.srv import Seek, Teach
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import to_point
from primitive_ros.nodes.node import Node
from primitives.nodes.goals import goal_message


class Remote:
    """Each outcome goes to `say`, as a sentence."""

    def __init__(self, node: Node, say: Callable[[str], None]) -> None:
        self._say = say
        self._action = ActionClient(node, PerformPrimitive, "perform_primitive")
        self._target = node.create_publisher(PointStamped, "target", qos.LATEST)
        self._stop = node.create_client(Trigger, "stop")
        self._release = node.create_client(Trigger, "release")
        self._pause = node.create_client(SetBool, "player/pause")
        self._seek = node.create_client(Seek, "player/seek")
        self._teach = node.create_client(Teach, "teach")

    def perform(self, request: Request) -> None:
        if not self._action.server_is_ready():
            self._say("The director is not running.")
            return

        def answered(reply: Any) -> None:
            if reply.result().accepted:
                reply.result().get_result_async().add_done_callback(finished)
            else:
                self._say(f"The director refused {request.name}.")

        def finished(reply: Any) -> None:
            result = reply.result().result
            reached = f"reached, {1e3 * result.target_error:.1f} mm from its target"
            self._say(f"{request.name}: {reached if result.reached else result.message}")

        self._say(f"Performing {request.name}…")
        self._action.send_goal_async(goal_message(request)).add_done_callback(answered)

    def move_target(self, target: tuple[float, ...]) -> None:
        self._target.publish(PointStamped(point=to_point(np.array(target, dtype=float))))

    def set_stopped(self, stopped: bool) -> None:
        self._call(self._stop if stopped else self._release, Trigger.Request())

    def set_paused(self, paused: bool) -> None:
        self._call(self._pause, SetBool.Request(data=paused))

    def seek(self, position: float) -> None:
        self._call(self._seek, Seek.Request(position=float(position)))

    def teach(self, name: str, count: int) -> None:
        if name.strip() and count:
            self._say(f"Show {name} {count} times, with a short rest after each.")
        self._call(self._teach, Teach.Request(name=name.strip(), count=count))

    def _call(self, client: Any, request: Any) -> None:
        def replied(reply: Any) -> None:
            if message := getattr(reply.result(), "message", ""):
                self._say(message)

        if client.service_is_ready():
            client.call_async(request).add_done_callback(replied)
        else:
            self._say(f"No node serves {client.srv_name}.")
