"""The motion planner: from a request to a timed, collision-free trajectory (Drumwright §IV-B)."""

import contextlib
import dataclasses
import math
from collections.abc import Callable, Collection

import numpy as np

from primitive_control.model.limits import STEP
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory, smooth_step
from primitive_control.planning import shaping
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.cache import PrimitiveCache
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_control.planning.following import Follower
from primitive_control.planning.joining import Joining
from primitive_control.planning.planned import PlannedMovement, Shape
from primitive_control.planning.posture import RestPosture
from primitive_control.planning.request import Numbers, Request, Start
from primitive_control.planning.whole_body import WholeBodyPlanner
from primitive_core.arrays import Array
from primitive_core.errors import InputError

_IN_POSTURE = 0.06  # radians within which the precondition is met
_NEARBY = 1.0  # radians within which one movement can blend into the next
_AT_REST = 0.5  # rad/s
_LEAST_BLEND, _LONGEST_BLEND = 0.2, 0.6  # seconds of a movement that joining it may alter
_RETURN = 0.5  # seconds in which a limb is expected back at rest after its movement
_KEPT = 1.0  # seconds of the old trajectory that are kept before a change


class MotionPlanner:
    """Plans every trajectory that the director sends: new, blended, re-aimed, repeated or followed.

    `WholeBodyPlanner` finds the path. This class places it on the clock, among the movements under
    way. A primitive's precondition is that the robot is in its first pose. If it is not, a smooth
    approach comes first. A movement that follows on from nearby, or that a plan starts at once,
    joins its path on the way to the apex.

    Args:
        robot: The robot to plan for.
        cache: The library, adapted to that robot.
        posture: Where the joints that nothing drives are.

    Attributes:
        follower: Plans the following of a person.
    """

    def __init__(self, robot: Robot, cache: PrimitiveCache, posture: RestPosture) -> None:
        self._robot, self._cache, self._posture = robot, cache, posture
        avoidance = SelfCollisionAvoidance(robot)
        self._whole_body = WholeBodyPlanner(robot, avoidance)
        self._joining = Joining(robot, avoidance)
        self.follower = Follower(robot, avoidance, posture)

    def plan_from_rest(self, request: Request) -> PlannedMovement:
        """Plan `request` at time 0, for a robot at rest. Raises InputError if it is refused."""
        return self.plan(request, [], Trajectory.holding(0.0, self._posture.pose), lambda: 0.0)

    def prepare_one(self) -> None:
        """Do the slow part of planning for one more primitive, if any is left."""
        if request := self._cache.next_unprepared():
            with contextlib.suppress(InputError):  # it is refused if it is ever asked for
                _ = self.plan_from_rest(request).adaptation.solver
                self.plan_from_rest(dataclasses.replace(request, flexible=True))  # as imitated

    def plan(
        self,
        request: Request,
        running: Collection[PlannedMovement],
        measured: Trajectory,
        earliest: Callable[[], float],
        *,
        hurry: bool = False,
    ) -> PlannedMovement:
        """Plan a request, or raise InputError.

        Args:
            request: The movement that is wanted.
            running: The movements under way, oldest first.
            measured: The robot's newest state, as one point.
            earliest: When it may start. This is asked again after the slow part of planning.
            hurry: Whether it may start on a provisional shape, for `complete` to replace.
        """
        adaptation, start = self._cache.adapt(request), earliest()
        free = adaptation.joints
        if request.start is Start.TOGETHER:
            for other in running:
                free = free & ~(other.free & (other.blend > start + 1e-6))
            if (adaptation.essential & ~free).any():
                raise InputError(f"the limb that {request.name!r} needs is busy")
        lasting = [
            m for m in running if request.start is not Start.NOW or not (m.free & free).any()
        ]
        idle = ~np.any([free, *(m.free for m in lasting if m.blend > start + 1e-6)], axis=0)
        others = self._others(adaptation, lasting, start)
        moved = free | (idle & self._posture.supporting(adaptation))
        problem = request, adaptation, moved, idle & ~moved, others
        shape = (hurry and self._whole_body.stand_in(*problem)) or self._whole_body.shape(*problem)

        start = earliest()
        state = _state_at(start, running, measured)
        alone = shaping.timed(shape.path, start, shape.duration)
        gap = state.positions[0] - shape.path[0]
        velocity_error = state.velocities[0] - alone.velocities[0]
        needed = shaping.joining_times(self._robot, gap, velocity_error)
        awaited = free | (idle & self._posture.differs(shape.path[:1]))
        distance = abs(gap[awaited]).max()
        ready = distance < _IN_POSTURE and abs(velocity_error[awaited]).max() < _AT_REST
        follows_on = request.start is not Start.NOW and bool(running) and distance < _NEARBY
        blends = ready or follows_on or (request.flexible and request.start is Start.NOW)
        overlap = min(shape.apex * shape.duration, _LONGEST_BLEND) * blends
        approach = STEP * math.ceil(max(needed[awaited].max() - overlap, 0) / STEP)
        undisturbed = not lasting and (ready or not blends)
        stance = self._robot.stance  # a lifted foot comes down before the movement begins
        begin = start + approach + (stance.landing_time(state.positions[0]) if stance else 0)
        planned = PlannedMovement(
            request, adaptation, free, idle, shape, alone, start, begin, undisturbed
        )
        span = max(approach + overlap, STEP)
        return self._join(planned, state, np.where(awaited, span, np.maximum(needed, span)))

    def complete(
        self,
        planned: PlannedMovement,
        running: Collection[PlannedMovement],
        earliest: Callable[[], float],
    ) -> PlannedMovement:
        """Change over from a provisional shape to the request's own, at the same phase.

        Args:
            planned: A movement that is under way.
            running: All the movements under way, oldest first.
            earliest: From when the trajectory may change.
        """
        shape = self._reshape(planned, planned.request, running)
        time = earliest()
        elapsed = max(time - planned.begin, 0)
        begin = planned.begin + elapsed * (1 - shape.duration / planned.shape.duration)
        new = dataclasses.replace(planned, shape=shape, begin=begin)
        span = min(max(new.apex - time, _LEAST_BLEND), max(begin - time, 0) + _LONGEST_BLEND)
        return self._switch(new, time, span)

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
        old, adaptation = planned.shape, planned.adaptation
        stance = self._robot.stance
        if stance and (old.changes.shifted or (adaptation.essential & stance.legs.mask).any()):
            return planned  # its balance was planned for the whole of it
        request = dataclasses.replace(
            planned.request,
            target=target,
            mixing=None,
            duration=old.duration,
            flexible=True,
            cycles=old.rhythm.cycles if old.rhythm else None,
        )
        shape = self._reshape(planned, request, running, old)
        if (time := earliest()) >= planned.apex - STEP:
            return planned
        changes = dataclasses.replace(shape.changes, slowed=old.changes.slowed)
        shape = dataclasses.replace(old, path=shape.path, target=np.array(target), changes=changes)
        return self._switch(dataclasses.replace(planned, shape=shape), time, planned.apex - time)

    def recount(
        self, planned: PlannedMovement, cycles: float, earliest: float, latest: float
    ) -> PlannedMovement:
        """Bring a rhythmic movement's cycles nearer to a number, by jumping from beat to beat.

        More cycles jump back from the last beat. Fewer jump forward from the next one.

        Args:
            planned: A movement that is under way. It is returned as it is if no jump is due.
            cycles: How many it should have in all. Infinity for no end.
            earliest, latest: The times between which a jump is planned now.
        """
        shape, beats = planned.shape, planned.beats
        ahead = beats[beats > earliest - shape.period / 4]  # a jump may be a little late
        if cycles == planned.cycles or not len(ahead):
            return planned
        if cycles > planned.cycles:
            time, jump = beats[-1], int(min(cycles - planned.cycles, len(beats) - 1))
        else:
            time, jump = ahead[0], -int(min(planned.cycles - cycles, len(ahead) - 1))
        if time > latest or not jump:
            return planned
        time = max(time, earliest)
        moved = dataclasses.replace(planned, repeated=planned.repeated + jump)
        if moved.apex < time + shape.period / 2 and time < planned.apex:  # it is jumped over
            moved = dataclasses.replace(moved, shape=dataclasses.replace(shape, target=None))
        return self._switch(moved, time, min(shape.period, moved.end - time))

    def _reshape(
        self,
        planned: PlannedMovement,
        request: Request,
        running: Collection[PlannedMovement],
        like: Shape | None = None,
    ) -> Shape:
        """Another shape for a movement that is under way, on the joints that it has."""
        adaptation, idle = planned.adaptation, planned.idle
        others = self._others(adaptation, [m for m in running if m is not planned], planned.origin)
        moved = planned.free | (idle & self._posture.supporting(adaptation))
        return self._whole_body.shape(request, adaptation, moved, idle & ~moved, others, like)

    def _switch(self, planned: PlannedMovement, time: float, span: float) -> PlannedMovement:
        """Leave its trajectory at `time`, for its new shape or timing."""
        old = planned.trajectory
        disturbed = dataclasses.replace(planned, undisturbed=False)
        new = self._join(disturbed, old.at(np.array([time])), span)
        before = old.at(old.times[(old.times < time - 1e-3) & (old.times > time - _KEPT)])
        return dataclasses.replace(new, trajectory=before.then(new.trajectory))

    def _join(
        self, planned: PlannedMovement, state: Trajectory, span: float | Array
    ) -> PlannedMovement:
        """Give it a trajectory from `state` that is on its path `span` later, clear of the body."""
        shape, movable = planned.shape, planned.free | planned.idle
        alone = shaping.timed(
            shape.path, planned.origin, shape.duration, self._cache.efforts(planned)
        )
        whole = shaping.joined(alone, state, span)

        # The shape is clear already, so only the part that leads onto it is checked.
        count = max(whole.times.searchsorted(state.times[0] + np.max(span)) + 1, 2)
        joining = whole.at(whole.times[:count])
        clear = self._joining.clear(joining, alone, planned.adaptation, movable)
        whole.positions[:count], whole.velocities[:count] = clear.positions, clear.velocities
        undisturbed = planned.undisturbed and clear is joining
        return dataclasses.replace(planned, trajectory=whole, undisturbed=undisturbed)

    def _others(
        self, adaptation: Adaptation, running: Collection[PlannedMovement], begin: float
    ) -> Callable[[Array], Array]:
        """Where the joints will be, so many seconds after `begin`, if a primitive leaves them."""
        rest = self._posture.during(adaptation)

        def poses(elapsed: Array) -> Array:
            times, result = begin + elapsed, np.tile(rest, (len(elapsed), 1))
            for other in running:
                driven = other.trajectory.at(times).positions
                back = smooth_step((times - other.end) / _RETURN)[:, None]
                result = np.where(other.free, driven + back * (result - driven), result)
            return result

        return poses


def _state_at(
    time: float, running: Collection[PlannedMovement], measured: Trajectory
) -> Trajectory:
    """Where the running movements will have the robot. Other joints drift on as measured."""
    velocities = measured.velocities.copy()
    positions = measured.positions + velocities * min(time - measured.times[0], 2 * STEP)
    for planned in running:
        if planned.start <= time < planned.end:
            setpoint = planned.trajectory.at(np.array([time])).columns(planned.free)
            positions[:, planned.free] = setpoint.positions
            velocities[:, planned.free] = setpoint.velocities
    return Trajectory(np.array([time]), positions, velocities, np.zeros_like(positions))
