"""One movement through the real control nodes, which are started for it and stopped again."""

import sys
import time
from pathlib import Path

from rclpy.action import ActionClient

from primitive_control.planning.cache import PrimitiveCache
from primitive_control.planning.request import Request
from primitive_core.vocabulary import open_library
from primitive_msgs.action import PerformPrimitive
from primitive_ros.bag_writer import check_new_bag
from primitives.nodes.goals import goal_message
from primitives.robots import find_robot, open_robot
from primitives.runner.filming import Filming, check_film_path
from primitives.runner.graph import describe_graph
from primitives.runner.session import Session

_LEAD_OUT = 0.4  # seconds filmed after the movement


def perform_once(
    request: Request, library: str | None, robot_name: str, record: Path | None, video: Path | None
) -> PerformPrimitive.Result:
    """The action's result. Bad input is refused before any node starts."""
    robot = open_robot(robot_name)
    adaptation = PrimitiveCache(robot, open_library(library), mirrored=False).adapt(request)
    adaptation.shape(request, adaptation.joints, robot.posture)
    if record:
        check_new_bag(record)
    if video:
        check_film_path(video)
    settings = {"library": library, "robot": find_robot(robot_name), "record": record}

    with Session(describe_graph(settings, only=["control", "recorder"])) as session:
        action = ActionClient(session.node, PerformPrimitive, "perform_primitive")
        filming = Filming(session.node, robot) if video else None
        session.start()
        session.wait(action.server_is_ready)
        session.restarts = False  # a new director would know nothing of this goal
        accepted = action.send_goal_async(goal_message(request))
        session.wait(accepted.done)
        if not accepted.result().accepted:
            sys.exit("error: the director rejected the goal")
        finished = accepted.result().get_result_async()
        session.wait(finished.done)
        until = time.monotonic() + (_LEAD_OUT if video else 0)
        session.wait(lambda: time.monotonic() >= until)
    if filming and video:
        filming.save(video)
    return finished.result().result
