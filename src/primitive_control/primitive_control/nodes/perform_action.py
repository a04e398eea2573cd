"""The /perform_primitive action, served by a director."""

from collections.abc import Callable
from functools import partial
from typing import Any

from rclpy.action import ActionServer, CancelResponse, GoalResponse

from primitive_control.executive.director import Director
from primitive_control.executive.movement import Movement, State
from primitive_control.planning.request import Request, Start
from primitive_msgs.action import PerformPrimitive
from primitive_ros.nodes.frames import from_point, to_point
from primitive_ros.nodes.node import Node

_FEEDBACK = 0.05  # of a movement, between two feedback messages


class _Server(ActionServer):
    """Runs a goal's callback only when it is handed one, which is once the movement is over.

    A callback that awaited the movement would be polled by the executor without rest.
    """

    def notify_execute(self, goal_handle: Any, execute_callback: Any) -> None:
        if execute_callback is not None:
            super().notify_execute(goal_handle, execute_callback)


class PerformAction:
    """A goal that makes no sense is rejected, and one that cannot be carried out is aborted.

    Args:
        node: The node that serves it.
        director: Performs the goals.
        rejected: Takes each rejected goal, since a rejection itself carries no reason.
    """

    def __init__(
        self, node: Node, director: Director, rejected: Callable[[Movement], None]
    ) -> None:
        self._director, self._rejected = director, rejected
        self._tolerance = node.parameter(
            "tolerance", 0.03, "Metres within which a target counts as reached.", within=(0.0, 1.0)
        )
        self._goals: dict[bytes, tuple[Any, Movement]] = {}
        self._reported: dict[bytes, float] = {}
        self._server = _Server(
            node,
            PerformPrimitive,
            "perform_primitive",
            execute_callback=lambda _: PerformPrimitive.Result(),
            goal_callback=self._consider,
            handle_accepted_callback=self._begin,
            cancel_callback=lambda _: CancelResponse.ACCEPT,
        )

    def update(self) -> None:
        """Pass on cancellations, phases and results."""
        for key, (handle, movement) in list(self._goals.items()):
            if handle.is_cancel_requested:
                self._director.cancel(movement)
            if movement.over:
                del self._goals[key], self._reported[key]
                self._server.notify_execute(handle, partial(self._conclude, movement))
            elif movement.phase >= self._reported[key] + _FEEDBACK:
                self._reported[key] = movement.phase
                handle.publish_feedback(PerformPrimitive.Feedback(phase=float(movement.phase)))

    def _consider(self, goal: PerformPrimitive.Goal) -> GoalResponse:
        if goal.start in [start.value for start in Start]:
            why = self._director.refusal(_request(goal))
        else:
            why = f"start must be NOW, AFTER or TOGETHER, not {goal.start}"
        if why:
            self._rejected(Movement(Request(goal.name), state=State.REFUSED, message=why))
        return GoalResponse.REJECT if why else GoalResponse.ACCEPT

    def _begin(self, handle: Any) -> None:
        key = bytes(handle.goal_id.uuid)
        self._goals[key] = handle, self._director.submit(_request(handle.request))
        self._reported[key] = -_FEEDBACK / 2
        handle.execute()
        self.update()

    def _conclude(self, movement: Movement, handle: Any) -> PerformPrimitive.Result:
        result = PerformPrimitive.Result(
            message=movement.message,
            target_error=float(movement.target_error),
            duration=float(movement.duration),
            nearest=[] if movement.nearest is None else [to_point(movement.nearest)],
        )
        if movement.state is State.SUCCEEDED:
            result.reached = bool(movement.target_error <= self._tolerance)
            result.message = "" if result.reached else f"missed by {movement.target_error:.3f} m"
            handle.succeed()
        elif handle.is_cancel_requested:
            handle.canceled()
        else:
            handle.abort()
        return result


def _request(goal: PerformPrimitive.Goal) -> Request:
    return Request(
        name=goal.name,
        duration=goal.duration or None,
        mixing=list(goal.mixing) or None,
        target=from_point(goal.target[0]) if goal.target else None,
        eigenmovements=list(goal.eigenmovements),
        start=Start(goal.start),
    )
