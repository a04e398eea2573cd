"""The motion planner: from a request to a timed, collision-free trajectory (Drumwright §IV-B)."""

import dataclasses
import math
from collections.abc import Callable, Collection

import numpy as np

from primitive_control.model.limits import STEP
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning import shaping
from primitive_control.planning.adaptation import Shape
from primitive_control.planning.cache import PrimitiveCache
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_control.planning.following import Follower
from primitive_control.planning.planned import PlannedMovement
from primitive_control.planning.request import Numbers, Request, Start
from primitive_core.arrays import Array
from primitive_core.errors import InputError

_IN_POSTURE = 0.06  # radians within which the precondition is met
_NEARBY = 1.0  # radians within which one movement can blend into the next
_AT_REST = 0.5  # rad/s


class MotionPlanner:
    """Plans every trajectory that the director sends: new, blended, re-aimed or following.

    A primitive's precondition is that the robot is in its first pose. If it is not, a smooth
    approach comes first. A movement that follows on from nearby, or that a plan starts at once,
    joins its path on the way to the apex.

    Args:
        robot: The robot to plan for.
        cache: The library, adapted to that robot.
        posture: (joints,) radians, where the joints that nothing drives are.

    Attributes:
        follower: Plans the following of a person.
    """

    def __init__(self, robot: Robot, cache: PrimitiveCache, posture: Array) -> None:
        self._robot, self._cache, self._posture = robot, cache, posture
        self._avoidance = SelfCollisionAvoidance(robot)
        self.follower = Follower(robot, self._avoidance)

    def plan(
        self,
        request: Request,
        running: Collection[PlannedMovement],
        measured: Trajectory,
        earliest: Callable[[], float],
    ) -> PlannedMovement:
        """Plan a request, or raise InputError.

        Args:
            request: The movement that is wanted.
            running: The movements under way, oldest first.
            measured: The robot's newest state, as one point.
            earliest: When it may start. This is asked again after the slow part of planning.
        """
        adaptation = self._cache.adapt(request)
        primitive, free = adaptation.primitive, adaptation.joints
        start = earliest()
        if request.start is Start.TOGETHER:
            for other in running:
                free = free & ~(other.free & (other.blend > start + 1e-6))
            if (adaptation.essential & ~free).any():
                raise InputError(f"the limb that {request.name!r} needs is busy")
        lasting = [
            m for m in running if request.start is not Start.NOW or not (m.free & free).any()
        ]
        apex = start + primitive.apex * (request.duration or primitive.duration())
        others = self._expected_pose(lasting, apex)
        shape = adaptation.shape(request, free, others)
        efforts = self._cache.efforts(adaptation, free, shape.path, shape.duration)

        start = earliest()
        state = _state_at(start, running, measured).columns(free)
        alone = shaping.timed(shape.path, start, shape.duration, efforts)
        gap, speed_gap = state.positions - shape.path[0], state.velocities - alone.velocities[0]
        ready = abs(gap).max() < _IN_POSTURE and abs(speed_gap).max() < _AT_REST
        follows_on = request.start is not Start.NOW and bool(running) and abs(gap).max() < _NEARBY
        blends = ready or follows_on or (request.flexible and request.start is Start.NOW)
        overlap = primitive.apex * shape.duration * blends
        needed = shaping.joining_time(self._robot, free, gap, speed_gap)
        approach = STEP * math.ceil(max(needed - overlap, 0) / STEP)
        undisturbed = not lasting and (ready or not blends)
        planned = PlannedMovement(
            request, adaptation, free, shape, alone, start + approach, undisturbed
        )
        return self._join(planned, state, max(approach + overlap, STEP), others)

    def reaim(
        self,
        planned: PlannedMovement,
        target: Numbers,
        running: Collection[PlannedMovement],
        earliest: Callable[[], float],
    ) -> PlannedMovement:
        """The same movement, with the same timing, bent as near to another target as it can get.

        Args:
            planned: A movement that is under way. It is returned as it is if its apex is too near.
            target: (3,) metres in the base frame.
            running: All the movements under way, oldest first.
            earliest: From when the trajectory may change.
        """
        duration = planned.shape.duration
        request = dataclasses.replace(
            planned.request, target=target, mixing=None, duration=duration, flexible=True
        )
        others = self._expected_pose(running, planned.apex)
        path = planned.adaptation.shape(request, planned.free, others).path
        if (time := earliest()) >= planned.apex - STEP:
            return planned
        old, shape = planned.trajectory, Shape(path, duration, np.array(target))
        aimed = dataclasses.replace(planned, shape=shape, undisturbed=False)
        aimed = self._join(aimed, old.at(np.array([time])), planned.apex - time, others)
        before = old.at(old.times[old.times < time - 1e-3])
        return dataclasses.replace(aimed, trajectory=before.then(aimed.trajectory))

    def _join(
        self, planned: PlannedMovement, state: Trajectory, span: float, others: Array
    ) -> PlannedMovement:
        """Give it a trajectory from `state` that is on its path `span` later, clear of the body."""
        shape, free = planned.shape, planned.free
        efforts = self._cache.efforts(planned.adaptation, free, shape.path, shape.duration)
        alone = shaping.timed(shape.path, planned.begin, shape.duration, efforts)
        joined = shaping.joined(alone, state, span)
        pinned = [state.times[0], *([] if shape.target is None else [planned.apex])]
        clear = self._avoidance.around(joined, free, others, pinned)
        undisturbed = planned.undisturbed and clear is joined
        return dataclasses.replace(planned, trajectory=clear, undisturbed=undisturbed)

    def _expected_pose(self, running: Collection[PlannedMovement], time: float) -> Array:
        return _state_at(time, running, Trajectory.holding(time, self._posture)).positions[0]


def _state_at(
    time: float, running: Collection[PlannedMovement], measured: Trajectory
) -> Trajectory:
    """Where the running movements will have the robot. Other joints drift on as measured."""
    velocities = measured.velocities.copy()
    positions = measured.positions + velocities * min(time - measured.times[0], 2 * STEP)
    for planned in running:
        if planned.start <= time < planned.end:
            setpoint = planned.trajectory.at(np.array([time]))
            positions[:, planned.free] = setpoint.positions
            velocities[:, planned.free] = setpoint.velocities
    return Trajectory(np.array([time]), positions, velocities, np.zeros_like(positions))
