"""Putting a movement on the robot's clock, among those that are under way (Drumwright §IV-B)."""

import itertools
import math
from collections.abc import Callable, Collection

import numpy as np

from primitive_control import strokes
from primitive_control.behaviours import PrimitiveBehaviour
from primitive_control.repertoire import Repertoire
from primitive_control.request import Request, Start
from primitive_control.robot import Robot
from primitive_control.safety import STEP
from primitive_control.trajectory import Trajectory
from primitive_core.arrays import Array
from primitive_core.errors import InputError

_IN_POSTURE = 0.06  # radians within which the precondition is met
_AT_REST = 0.5  # rad/s


class Stage:
    """Turns requests into behaviours.

    A primitive's precondition is that the robot is in its first pose, which for the built-in ones
    is the defensive posture. If it is not, a smooth approach comes first. A movement that follows
    on, or answers a person, instead takes out as much as it can on its way to the apex.
    """

    def __init__(self, robot: Robot, repertoire: Repertoire, posture: Array) -> None:
        self._robot, self._repertoire, self._posture = robot, repertoire, posture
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
                free = free & ~(other.free & (other.end > start))
            if (adaptation.essential & ~free).any():
                raise InputError(f"the limb that {request.name!r} needs is busy")
        lasting = [
            b for b in running if request.start is not Start.NOW or not (b.free & free).any()
        ]
        apex = start + primitive.apex * (request.duration or primitive.duration())
        shape = adaptation.shape(request, free, self.expected_pose(lasting, apex))
        efforts = self._repertoire.efforts(adaptation, free, shape.path, shape.duration)

        start = earliest()
        state = _state_at(start, running, measured).columns(free)
        stroke = strokes.timed(shape.path, start, shape.duration, efforts)
        gap, slip = (state.positions - shape.path[0]), (state.velocities - stroke.velocities[0])
        ready = abs(gap).max() < _IN_POSTURE and abs(slip).max() < _AT_REST
        blends = ready or request.flexible or (request.start is Start.AFTER and bool(running))
        overlap = primitive.apex * shape.duration * blends
        needed = strokes.joining_time(self._robot, free, gap, slip)
        approach = STEP * math.ceil(max(needed - overlap, 0) / STEP)
        stroke = strokes.timed(shape.path, start + approach, shape.duration, efforts)
        return PrimitiveBehaviour(
            source=f"primitive {next(self._numbers)}",
            adaptation=adaptation,
            free=free,
            shape=shape,
            trajectory=strokes.joined(stroke, state, max(approach + overlap, STEP)),
            begin=start + approach,
            undisturbed=not lasting and (ready or not blends),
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
