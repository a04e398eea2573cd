"""Putting a movement on the robot's clock, among those that are under way (Drumwright §IV-B)."""

import itertools
import math
from collections.abc import Callable, Collection

import numpy as np

from primitive_control.executive.behaviours import PrimitiveBehaviour
from primitive_control.executive.request import Request, Start
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning import shaping as strokes
from primitive_control.planning.cache import PrimitiveCache
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_control.servo.safety import STEP
from primitive_core.arrays import Array
from primitive_core.errors import InputError

_IN_POSTURE = 0.06  # radians within which the precondition is met
_NEARBY = 1.0  # radians within which one movement can blend into the next
_AT_REST = 0.5  # rad/s


class MotionPlanner:
    """Turns requests into behaviours.

    A primitive's precondition is that the robot is in its first pose, which for the built-in ones
    is the defensive posture. If it is not, a smooth approach comes first. A movement that follows
    on from nearby, or that a plan starts at once, joins its path on the way to the apex.
    """

    def __init__(self, robot: Robot, repertoire: PrimitiveCache, posture: Array) -> None:
        self._robot, self._repertoire, self._posture = robot, repertoire, posture
        self._detours = SelfCollisionAvoidance(robot)
        self._numbers = itertools.count(1)

    def enter(
        self,
        request: Request,
        running: Collection[PrimitiveBehaviour],
        measured: Trajectory,
        earliest: Callable[[], float],
    ) -> PrimitiveBehaviour:
        """Plan a request, or raise InputError.

        Args:
            running: The behaviours under way, oldest first.
            measured: The robot's newest state.
            earliest: When it may start. This is asked again after the slow part of planning.
        """
        adaptation = self._repertoire.adapt(request)
        primitive, free = adaptation.primitive, adaptation.joints
        start = earliest()
        if request.start is Start.TOGETHER:
            for other in running:
                free = free & ~(other.free & (other.blend > start + 1e-6))
            if (adaptation.essential & ~free).any():
                raise InputError(f"the limb that {request.name!r} needs is busy")
        lasting = [
            b for b in running if request.start is not Start.NOW or not (b.free & free).any()
        ]
        apex = start + primitive.apex * (request.duration or primitive.duration())
        others = self.expected_pose(lasting, apex)
        shape = adaptation.shape(request, free, others)
        efforts = self._repertoire.efforts(adaptation, free, shape.path, shape.duration)

        start = earliest()
        state = _state_at(start, running, measured).columns(free)
        stroke = strokes.timed(shape.path, start, shape.duration, efforts)
        gap, slip = (state.positions - shape.path[0]), (state.velocities - stroke.velocities[0])
        ready = abs(gap).max() < _IN_POSTURE and abs(slip).max() < _AT_REST
        follows_on = request.start is not Start.NOW and bool(running) and abs(gap).max() < _NEARBY
        blends = ready or follows_on or (request.flexible and request.start is Start.NOW)
        overlap = primitive.apex * shape.duration * blends
        needed = strokes.joining_time(self._robot, free, gap, slip)
        approach = STEP * math.ceil(max(needed - overlap, 0) / STEP)
        begin = start + approach
        stroke = strokes.timed(shape.path, begin, shape.duration, efforts)
        stroke = strokes.joined(stroke, state, max(approach + overlap, STEP))
        pinned = (
            [start] if shape.target is None else [start, begin + primitive.apex * shape.duration]
        )
        allowed = self._detours.around(stroke, free, others, pinned)
        return PrimitiveBehaviour(
            source=f"primitive {next(self._numbers)}",
            adaptation=adaptation,
            free=free,
            shape=shape,
            trajectory=allowed,
            begin=begin,
            undisturbed=allowed is stroke and not lasting and (ready or not blends),
        )

    def expected_pose(self, running: Collection[PrimitiveBehaviour], time: float) -> Array:
        return _state_at(time, running, Trajectory.holding(time, self._posture)).positions[0]


def _state_at(
    time: float, running: Collection[PrimitiveBehaviour], measured: Trajectory
) -> Trajectory:
    """Where the behaviours will have the robot. Other joints drift on from how they were."""
    velocities = measured.velocities.copy()
    positions = measured.positions + velocities * min(time - measured.times[0], 2 * STEP)
    for behaviour in running:
        if behaviour.start <= time < behaviour.end:
            wish = behaviour.trajectory.at(np.array([time]))
            positions[:, behaviour.free] = wish.positions
            velocities[:, behaviour.free] = wish.velocities
    return Trajectory(np.array([time]), positions, velocities, np.zeros_like(positions))
