"""What the live view can ask of the graph, as calls that never block."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from geometry_msgs.msg import PointStamped
from rclpy.action import ActionClient
from std_srvs.srv import SetBool, Trigger

from primitive_control.planning.request import Request
from primitive_learning.training.overrides import Overrides
from primitive_msgs.action import PerformMovement
from primitive_msgs.srv import Correct, EditLibrary, KeepLesson, OverridePrimitive, Seek, Teach
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import to_point
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.stamps import to_stamp
from primitives.nodes.goals import movement_goal
from primitives.view.controls.commands import Commands

_EDIT, _OVERRIDE = EditLibrary.Request, OverridePrimitive.Request
_RHYTHMS = {None: _OVERRIDE.AS_FOUND, True: _OVERRIDE.RHYTHMIC, False: _OVERRIDE.NOT_RHYTHMIC}
_SERVICES = {
    "stop": Trigger,
    "release": Trigger,
    "player/pause": SetBool,
    "player/seek": Seek,
    "lesson/capture": Teach,
    "lesson/keep": KeepLesson,
    "lesson/discard": Trigger,
    "correct": Correct,
    "library/edit": EditLibrary,
    "library/override": OverridePrimitive,
    "library/undo": Trigger,
    "library/redo": Trigger,
}


def remote_commands(node: Node, base_frame: str, say: Callable[[str], None]) -> Commands:
    """The page's commands, over ROS.

    Args:
        node: It gains the clients.
        base_frame: The name of the robot's base frame, in which targets are given.
        say: Called with each outcome, as a sentence.
    """
    return _Remote(node, base_frame, say)


class _Remote:
    def __init__(self, node: Node, base_frame: str, say: Callable[[str], None]) -> None:
        self._base_frame, self._say = base_frame, say
        self._action = ActionClient(node, PerformMovement, "perform_movement")
        self._target = node.create_publisher(PointStamped, "target", qos.LATEST)
        self._clients = {name: node.create_client(kind, name) for name, kind in _SERVICES.items()}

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

        self._say("")
        self._action.send_goal_async(movement_goal(request)).add_done_callback(answered)

    def move_target(self, target: tuple[float, ...]) -> None:
        message = PointStamped(point=to_point(np.array(target, dtype=float)))
        message.header.frame_id = self._base_frame
        self._target.publish(message)

    def set_stopped(self, stopped: bool) -> None:
        self._call("stop" if stopped else "release")

    def set_paused(self, paused: bool) -> None:
        self._call("player/pause", data=paused)

    def seek(self, position: float) -> None:
        self._call("player/seek", position=float(position))

    def capture(self, name: str, count: int) -> None:
        self._call("lesson/capture", name=name, count=int(count))

    def keep(self, lesson: int, name: str, spans: Mapping[int, tuple[float, float]]) -> None:
        starts, ends = map(list, zip(*spans.values(), strict=True))
        self._call("lesson/keep", id=lesson, name=name, examples=[*spans], starts=starts, ends=ends)

    def discard(self) -> None:
        self._call("lesson/discard")

    def correct(self, name: str, start: float, end: float) -> None:
        self._call("correct", name=name, start=to_stamp(start), end=to_stamp(end))

    def rename(self, name: str, example: int | None, new_name: str) -> None:
        action = _EDIT.RENAME if example is None else _EDIT.MOVE_EXAMPLE
        self._call(
            "library/edit", action=action, name=name, new_name=new_name, example=example or 0
        )

    def delete(self, name: str, example: int | None) -> None:
        action = _EDIT.DROP if example is None else _EDIT.DROP_EXAMPLE
        self._call("library/edit", action=action, name=name, example=example or 0)

    def override(self, name: str, choices: Overrides) -> None:
        self._call(
            "library/override",
            name=name,
            moves=list(choices.parts or ()),
            led_by=choices.effector or "",
            rhythm=_RHYTHMS[choices.rhythmic],
        )

    def undo(self) -> None:
        self._call("library/undo")

    def redo(self) -> None:
        self._call("library/redo")

    def _call(self, service: str, **fields: Any) -> None:
        def replied(reply: Any) -> None:
            if message := getattr(reply.result(), "message", ""):
                self._say(message)

        client = self._clients[service]
        if client.service_is_ready():
            request = _SERVICES[service].Request(**fields)
            client.call_async(request).add_done_callback(replied)
        else:
            self._say(f"No node serves {client.srv_name}.")
