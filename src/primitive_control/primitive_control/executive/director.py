"""The director: a reactive planner that starts and ends the behaviours (Drumwright §IV-A)."""

from __future__ import annotations

import dataclasses
import itertools
import math
from collections import deque
from collections.abc import Callable
from functools import partial

import numpy as np

from primitive_control.executive.behaviours import (
    REFRESH,
    PrimitiveBehaviour,
    follow_command,
    posture_command,
)
from primitive_control.executive.events import FinishEvent, RecognitionEvent
from primitive_control.executive.imitation import Imitation
from primitive_control.executive.movement import Movement, State
from primitive_control.executive.plan import Plan
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.limits import LEAD, STEP
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.cache import PrimitiveCache
from primitive_control.planning.planned import PlannedMovement
from primitive_control.planning.planner import MotionPlanner
from primitive_control.planning.request import Numbers, Request, Start, check_point
from primitive_control.planning.targets import OutOfReach
from primitive_control.servo.arbitration import Command
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.rhythm import MAX_CYCLES

MAX_WAITING = 8

_PLAN_AHEAD = 0.1  # seconds before its start at which a waiting movement is planned
_ASTRAY, _PATIENCE = 0.2, 0.1  # metres from the reference, for seconds, that abort a movement
_RECOUNT_AHEAD = 0.3  # seconds before a beat at which a jump from it is planned
_LESSON = "a lesson is under way"
_TOO_LATE = 0.08  # seconds before the apex after which a target no longer moves


class Director:
    """Feed it the robot's state, requests and recognition events. It answers by callbacks.

    Args:
        robot: The robot to direct.
        library: The primitives that it can be asked for.
        plan: What it does unprompted, and in reply to recognition events.
        send: Takes each command for the motor controller.
        report: Takes each movement when it starts, and when it is over.
        learn: Whether to correct each primitive's feed-forward over repetitions.
        stopwatch: Seconds, by which the robot's clock is taken to run on between two states.

    Attributes:
        cache: The library, adapted to the robot.
        planner: Plans every trajectory.
        posture: The rest posture.
        heard: How many recognition events there have been.
        stopped: While this is set, every request is refused.
    """

    def __init__(
        self,
        robot: Robot,
        library: Library,
        plan: Plan,
        send: Callable[[Command], None],
        report: Callable[[Movement], None],
        *,
        learn: bool = False,
        stopwatch: Callable[[], float] = lambda: 0.0,
    ) -> None:
        self.cache = PrimitiveCache(robot, library, plan.mirrored)
        self.heard, self.stopped, self._fallen = 0, False, False
        self._plan, self._send, self._report = plan, send, report
        self._learn, self._stopwatch = learn, stopwatch
        self.posture = plan.posture(robot, library)
        self.planner = MotionPlanner(robot, self.cache, self.posture)
        self._robot, self._imitation, self._teaching = robot, Imitation(), False
        self._numbers = itertools.count(1)
        self._dynamics = robot.stance.dynamics() if robot.stance else Dynamics(robot.model)
        self._running: dict[Movement, PrimitiveBehaviour] = {}
        self._waiting: deque[Movement] = deque()
        self._sequence = deque(plan.sequence)
        self._measured: Trajectory | None = None
        self._person: Array | None = None
        self._target: Numbers | None = None
        self._now = self._measured_at = 0.0
        self._refreshed = self._followed = self._aimed = -math.inf

    @property
    def pending(self) -> int:
        """How many movements are under way or still to come."""
        return len(self._running) + len(self._waiting) + len(self._sequence)

    @property
    def resting(self) -> bool:
        """Whether it has nothing to do with the robot's states but renew the rest posture."""
        return self.cache.is_prepared and not (self.pending or self._plan.follow)

    @property
    def _under_way(self) -> list[PlannedMovement]:
        return [behaviour.planned for behaviour in self._running.values()]

    def observe(self, time: float, positions: Array, velocities: Array) -> None:
        """Take the robot's state, and do whatever has become due.

        Args:
            time: Seconds. This is the clock that everything runs on.
            positions, velocities: (joints,) in radians and rad/s.
        """
        if self._measured is not None and time <= self._now:
            if time == self._now:
                return
            self.lose_robot("the robot's clock jumped back")
        self._now, self._measured_at = time, self._stopwatch()
        self._measured = Trajectory(
            np.array([time]), positions[None], velocities[None], 0 * positions[None]
        )
        for movement, behaviour in list(self._running.items()):
            self._watch(movement, behaviour, positions)
        if self.stopped:
            return
        if time >= self._refreshed + REFRESH - 1e-6:
            self._refreshed = time
            self._send(posture_command(time, self.posture.pose))
            for behaviour in self._running.values():
                self._command(behaviour)
        if self._person is not None and time >= self._followed + STEP - 1e-6:
            if followed := self.planner.follower.update(time, self._person):
                self._send(follow_command(time, *followed))
            self._person, self._followed = None, time
        if self._target is not None and time >= self._aimed + 2 * STEP - 1e-6:
            self._aim(self._target)
        self._advance()
        if not self.pending:
            self.planner.prepare_one()

    def submit(self, request: Request) -> Movement:
        """Ask for the movement that `request` describes. The result is updated as it goes on."""
        movement = Movement(request)
        self._admit([movement])
        return movement

    def hear(self, event: RecognitionEvent) -> None:
        """React to a recognition `event` as the plan says, unless a lesson is under way."""
        self.heard += 1
        steps = () if self._teaching else self._plan.react(event.name)
        if not steps:
            why = _LESSON if self._teaching else "the plan ignores it"
            self._close(Movement(Request(event.name)), State.REFUSED, why)
        answers = {Movement(s.answer(event, self.cache.library), planned=True): s for s in steps}
        finish = self._imitation.begin(event, answers)
        self._admit(list(answers))
        if finish:
            self.hear_finish(finish)

    def hear_finish(self, event: FinishEvent | None) -> None:
        """End the imitation of a movement that has finished, and drop it if it was a mistake.

        Args:
            event: None if none can come any more, since the recogniser has gone.
        """
        for movement in self._imitation.finish(event):
            self.cancel(movement, "the rest of the person's movement did not bear it out")

    def teach(self, teaching: bool) -> None:
        """Neither imitate, answer nor follow a person while `teaching`. Goals still count."""
        self._teaching = teaching
        for movement in self._imitation.answers if teaching else ():
            self.cancel(movement, _LESSON)

    def use_library(self, library: Library) -> None:
        """Perform from another `library`, and rest as it says. What is under way goes on."""
        self.cache.replace(library)
        self.posture.adopt(library)

    def see(self, angles: Array) -> None:
        """Take a person's `angles`, (JOINTS,) radians or NaN, for a plan that follows them."""
        if self._plan.follow and not self._teaching:
            self._person = human.mirror_angles(angles) if self._plan.mirrored else angles

    def move_target(self, target: Numbers) -> None:
        """Re-aim the newest movement at `target`, (3,) metres in the base frame."""
        check_point(target)
        self._target = target if self._running else None

    def cancel(self, movement: Movement, why: str = "cancelled") -> None:
        """Interrupt `movement` unless it is over, with `why` as its message."""
        if not movement.over:
            self._close(movement, State.INTERRUPTED, why)

    def stop(self, stopped: bool, fallen: bool = False) -> None:
        """Take whether the motor controller is `stopped`, and whether the robot has `fallen`.

        A stop ends the plan's sequence too.
        """
        self.stopped, self._fallen = stopped, fallen
        if stopped:
            self._sequence.clear()
            self._plan = dataclasses.replace(self._plan, repeat=False)
            for movement in [*self._running, *self._waiting]:
                self.cancel(movement, "the robot fell" if fallen else "the robot was stopped")

    def lose_robot(self, why: str) -> None:
        """Interrupt what is under way, saying `why`. What waits goes on at the next state."""
        self._measured = None
        self._refreshed = self._followed = self._aimed = -math.inf
        for movement in list(self._running):
            self.cancel(movement, why)

    def refusal(self, request: Request) -> str | None:
        """Why `request` would be refused at once, or None."""
        try:
            self.cache.adapt(request)
        except InputError as error:
            return str(error)
        if self._fallen:
            return "the robot has fallen; stand it up, and call the release service"
        return "the robot is stopped; call the release service" if self.stopped else None

    def _admit(self, movements: list[Movement]) -> None:
        """Queue some steps. Unless the first is to wait, they go ahead of the rest."""
        earlier = list(self._waiting)
        if movements and movements[0].request.start is not Start.AFTER:
            self._waiting.extendleft(reversed(movements))
        else:
            self._waiting.extend(movements)
        for movement in movements:
            if why := self.refusal(movement.request):
                self._close(movement, State.REFUSED, why)
            elif movement.planned and movement.request.start is Start.NOW:
                for stale in earlier:
                    if stale.planned:
                        self.cancel(stale, f"pre-empted by {movement.request.name}")
        self._advance()
        while len(self._waiting) > MAX_WAITING:
            self._close(self._waiting[0], State.REFUSED, "too many movements were waiting")

    def _advance(self) -> None:
        """Start the waiting movements whose time has come."""
        start = -math.inf
        while self._measured is not None:
            self._take_from_sequence()
            if not self._waiting:
                return
            movement = self._waiting[0]
            if movement.request.start is Start.AFTER:
                start = max((m.blend for m in self._under_way), default=-math.inf)
                if start > self._now + _PLAN_AHEAD:
                    return
            elif movement.request.start is Start.NOW:
                start = -math.inf
            if not self._start(movement, self._measured, start):
                return
            start = self._running[movement].planned.start

    def _take_from_sequence(self) -> None:
        if self._plan.repeat and not self._sequence and self._now == self._refreshed:
            self._sequence.extend(self._plan.sequence)
        if self._sequence and not self._waiting:
            self._waiting.append(Movement(self._sequence.popleft(), planned=True))

    def _earliest(self, wanted: float = -math.inf) -> float:
        """The first of the motor controller's steps that a command can still change."""
        now = self._now + min(self._stopwatch() - self._measured_at, 1.0)
        return STEP * math.ceil(max(now + LEAD, wanted - 1e-6) / STEP)

    def _start(self, movement: Movement, measured: Trajectory, start: float) -> bool:
        request, earliest = movement.request, partial(self._earliest, start)
        try:
            hurry = request.start is Start.NOW and not self._learn  # learning needs a clean run
            planned = self.planner.plan(request, self._under_way, measured, earliest, hurry=hurry)
        except InputError as error:
            movement.nearest = error.nearest if isinstance(error, OutOfReach) else None
            self._close(movement, State.REFUSED, str(error))
            return False
        behaviour = PrimitiveBehaviour(self._robot, f"primitive {next(self._numbers)}", planned)
        self._command(behaviour)
        for other, earlier in list(self._running.items()):
            earlier.disturbed = True
            shares_joints = (earlier.planned.free & planned.free).any()
            if shares_joints and request.start is Start.NOW:
                why = f"pre-empted by {request.name}"
                self._close(other, State.INTERRUPTED, why, planned.start)
            elif shares_joints:
                earlier.handed_over = min(earlier.handed_over, planned.start)
        self._waiting.remove(movement)
        self._running[movement], movement.changes = behaviour, planned.shape.changes
        movement.state, movement.begin = State.STARTED, planned.begin
        self._target = None
        self._report(movement)
        return True

    def _watch(self, movement: Movement, behaviour: PrimitiveBehaviour, positions: Array) -> None:
        if behaviour.planned.shape.provisional:
            try:
                self._complete(movement, behaviour)
            except InputError as error:  # another movement has put its target out of reach
                self.cancel(movement, str(error))
                return
        self._recount(movement, behaviour)
        planned = behaviour.planned
        behaviour.watch(self._dynamics, self._now, positions)
        to_come = max(self._cycles(movement, planned) - planned.cycles, 0)
        length = planned.end - planned.begin + planned.shape.period * min(to_come, MAX_CYCLES)
        movement.phase = min(max((self._now - planned.begin) / length, movement.phase), 1.0)
        movement.tracking_error = behaviour.worst_error
        movement.target_error = behaviour.target_error
        if behaviour.error < _ASTRAY or self._now < planned.begin:  # an approach may catch up
            behaviour.on_course = self._now
        if self._now > behaviour.on_course + _PATIENCE:
            self.cancel(movement, f"the robot was {behaviour.error:.2f} m off the movement")
        elif self._now >= planned.end - 1e-6 and planned.cycles < self._asked(movement):
            self.cancel(movement, f"the director was too late to add cycle {planned.cycles + 1}")
        elif self._now >= planned.end - 1e-6:
            if self._learn and not behaviour.disturbed:
                self.cache.learn(planned, np.array(behaviour.phases), np.array(behaviour.errors))
            movement.phase = 1.0
            self._close(movement, State.SUCCEEDED)

    def _complete(self, movement: Movement, behaviour: PrimitiveBehaviour) -> None:
        earliest = partial(self._earliest, behaviour.planned.start)
        planned = self.planner.complete(behaviour.planned, self._under_way, earliest)
        behaviour.planned, movement.changes = planned, planned.shape.changes
        movement.begin = planned.begin
        self._command(behaviour)

    def _asked(self, movement: Movement) -> int:
        """The cycles that a movement must make to succeed. An imitation makes what it can."""
        return 0 if movement in self._imitation.answers else movement.request.cycles or 0

    def _cycles(self, movement: Movement, planned: PlannedMovement) -> float:
        """How many cycles a movement is to have, as far as is known."""
        seen = self._imitation.cycles(movement, planned, self._now)
        return seen or movement.request.cycles or planned.cycles

    def _recount(self, movement: Movement, behaviour: PrimitiveBehaviour) -> None:
        planned = behaviour.planned
        if planned.cycles and behaviour.handed_over == math.inf:
            cycles, latest = self._cycles(movement, planned), self._now + _RECOUNT_AHEAD
            behaviour.planned = self.planner.recount(planned, cycles, self._earliest(), latest)
            if behaviour.planned is not planned:
                self._command(behaviour)

    def _command(self, behaviour: PrimitiveBehaviour, until: float = math.inf) -> None:
        planned = behaviour.planned
        supporting = self.posture.supporting(planned.adaptation)
        held = planned.idle & (supporting | self.posture.differs(planned.shape.path[::4]))
        for command in behaviour.commands(self._now, held, until):
            self._send(command)

    def _aim(self, target: Numbers) -> None:
        self._target, self._aimed = None, self._now
        for behaviour in list(self._running.values())[-1:]:
            if (planned := behaviour.planned).apex >= self._earliest() + _TOO_LATE:
                earliest = partial(self._earliest, planned.start)
                behaviour.planned = self.planner.reaim(planned, target, self._under_way, earliest)
                self._command(behaviour)

    def _close(
        self, movement: Movement, state: State, why: str = "", until: float = -math.inf
    ) -> None:
        if behaviour := self._running.pop(movement, None):
            planned = behaviour.planned
            if state is not State.SUCCEEDED:
                self._command(behaviour, until=max(until, self._now))
            movement.end, movement.clearance = self._now, behaviour.clearance()
            movement.changes, movement.cycles = planned.shape.changes, planned.cycles_by(self._now)
        elif movement in self._waiting:
            self._waiting.remove(movement)
        movement.state, movement.message = state, why
        self._report(movement)
