"""A request, as the goal of an action."""

from typing import Any

import numpy as np

from primitive_control.planning.request import Request
from primitive_msgs.action import PerformMovement, PerformPrimitive
from primitive_ros.nodes.frames import to_point


def goal_message(request: Request) -> PerformPrimitive.Goal:
    """`request` for /perform_primitive, which has no cycles or mirroring."""
    return PerformPrimitive.Goal(**_shared_fields(request))


def movement_goal(request: Request) -> PerformMovement.Goal:
    """`request` for /perform_movement."""
    cycles, mirrored = request.cycles or 0, request.mirrored
    return PerformMovement.Goal(cycles=cycles, mirrored=mirrored, **_shared_fields(request))


def _shared_fields(request: Request) -> dict[str, Any]:
    target = [] if request.target is None else [to_point(np.array(request.target, dtype=float))]
    return {
        "name": request.name,
        "duration": request.duration or 0.0,
        "mixing": [] if request.mixing is None else list(request.mixing),
        "target": target,
        "eigenmovements": list(request.eigenmovements),
        "start": request.start.value,
    }
