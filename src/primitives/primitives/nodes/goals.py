"""A request, as a goal of /perform_movement."""

import numpy as np

from primitive_control.planning.request import Request
from primitive_msgs.action import PerformMovement
from primitive_ros.nodes.frames import to_point


def movement_goal(request: Request) -> PerformMovement.Goal:
    """The goal that asks for `request`."""
    return PerformMovement.Goal(
        name=request.name,
        duration=request.duration or 0.0,
        mixing=[] if request.mixing is None else list(request.mixing),
        target=[] if request.target is None else [to_point(np.array(request.target, dtype=float))],
        eigenmovements=list(request.eigenmovements),
        start=request.start.value,
        cycles=request.cycles or 0,
        mirrored=request.mirrored,
    )
