"""A request, as a goal of /perform_primitive."""

import numpy as np

from primitive_control.planning.request import Request
from primitive_msgs.action import PerformPrimitive
from primitive_ros.nodes.frames import to_point


def goal_message(request: Request) -> PerformPrimitive.Goal:
    return PerformPrimitive.Goal(
        name=request.name,
        duration=request.duration or 0.0,
        mixing=[] if request.mixing is None else list(request.mixing),
        target=[] if request.target is None else [to_point(np.array(request.target, dtype=float))],
    )
