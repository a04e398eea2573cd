"""The /perform_primitive and /perform_movement actions, served by a director."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from rclpy.action import ActionServer, CancelResponse, GoalResponse

from primitive_control.executive.director import Director
from primitive_control.executive.movement import Movement, State
from primitive_control.planning.request import Request, Start
from primitive_msgs.action import PerformMovement, PerformPrimitive
from primitive_msgs.msg import PerformanceReport
from primitive_ros.nodes.frames import from_point, to_point
from primitive_ros.nodes.node import Node

_ACTIONS = {"perform_primitive": PerformPrimitive, "perform_movement": PerformMovement}
_FEEDBACK = 0.05  # of a movement, between two feedback messages


class _Server(ActionServer):
    """Runs a goal's callback only when it is handed one, which is once the movement is over.

    A callback that awaited the movement would be polled by the executor without rest.
    """

    def notify_execute(self, goal_handle: Any, execute_callback: Any) -> None:
        if execute_callback is not None:
            super().notify_execute(goal_handle, execute_callback)


class _Goal(NamedTuple):
    kind: Any  # the action's type
    handle: Any
    movement: Movement


class PerformAction:
    """A goal that makes no sense is rejected, and one that cannot be carried out is aborted.

    Args:
        node: The node that serves them.
        director: Performs the goals.
        rejected: Takes each rejected goal, since a rejection itself carries no reason.
        report: Makes the report on a movement that is over.
        catch_up: Gives the director the robot's newest state.
    """

    def __init__(
        self,
        node: Node,
        director: Director,
        rejected: Callable[[Movement], None],
        report: Callable[[Movement], PerformanceReport],
        catch_up: Callable[[], None],
    ) -> None:
        self._catch_up = catch_up
        self._director, self._rejected, self._report = director, rejected, report
        self._tolerance = node.parameter(
            "tolerance", 0.03, "Metres within which a target counts as reached.", within=(0.0, 1.0)
        )
        self._goals: list[_Goal] = []
        self._fed_back: dict[Movement, float] = {}
        self._servers = {
            kind: _Server(
                node,
                kind,
                name,
                execute_callback=lambda _, kind=kind: kind.Result(),
                goal_callback=self._consider,
                handle_accepted_callback=partial(self._begin, kind),
                cancel_callback=lambda _: CancelResponse.ACCEPT,
            )
            for name, kind in _ACTIONS.items()
        }

    def update(self) -> None:
        """Pass on cancellations, phases and results."""
        for goal in list(self._goals):
            kind, handle, movement = goal
            if handle.is_cancel_requested:
                self._director.cancel(movement)
            if movement.over:
                self._goals.remove(goal)
                del self._fed_back[movement]
                self._servers[kind].notify_execute(handle, partial(self._conclude, kind, movement))
            elif movement.phase >= self._fed_back[movement] + _FEEDBACK:
                self._fed_back[movement] = movement.phase
                handle.publish_feedback(kind.Feedback(phase=float(movement.phase)))

    def _consider(self, goal: Any) -> GoalResponse:
        if goal.start in [start.value for start in Start]:
            why = self._director.refusal(_request(goal))
        else:
            why = f"start must be NOW, AFTER or TOGETHER, not {goal.start}"
        if why:
            self._rejected(Movement(Request(goal.name), state=State.REFUSED, message=why))
        return GoalResponse.REJECT if why else GoalResponse.ACCEPT

    def _begin(self, kind: Any, handle: Any) -> None:
        self._catch_up()
        movement = self._director.submit(_request(handle.request))
        self._goals.append(_Goal(kind, handle, movement))
        self._fed_back[movement] = -_FEEDBACK / 2
        handle.execute()
        self.update()

    def _conclude(self, kind: Any, movement: Movement, handle: Any) -> Any:
        result = kind.Result(
            message=movement.message,
            target_error=float(movement.target_error),
            duration=float(movement.duration),
            nearest=[] if movement.nearest is None else [to_point(movement.nearest)],
        )
        if kind is PerformMovement:
            result.report = self._report(movement)
        if movement.state is State.SUCCEEDED:
            result.message = movement.shortfall(self._tolerance)
            result.reached = not result.message
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return result


def _request(goal: Any) -> Request:
    extended = isinstance(goal, PerformMovement.Goal)
    return Request(
        name=goal.name,
        duration=goal.duration or None,
        mixing=list(goal.mixing) or None,
        target=from_point(goal.target[0]) if goal.target else None,
        eigenmovements=list(goal.eigenmovements),
        start=Start(goal.start),
        mirrored=extended and goal.mirrored,
        cycles=goal.cycles or None if extended else None,
    )
