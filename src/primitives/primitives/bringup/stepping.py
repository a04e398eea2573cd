"""Letting a paused Gazebo on by single steps, since ros2_control activates nothing without one."""

from collections.abc import Mapping
from typing import Any

from launch import Action, LaunchContext
from launch.actions import ExecuteProcess, OpaqueFunction, TimerAction

_PERIOD = 0.25  # seconds of wall time between steps of 1 ms


class Stepper:
    """Steps from `start` until `stop`.

    Args:
        world: Its name.
        environment: For Gazebo's command.
        resume: Whether to let the world run afterwards. If not, the lockstep node does.
    """

    def __init__(self, world: str, environment: Mapping[str, str], resume: bool) -> None:
        self._world, self._environment, self._resume = world, dict(environment), resume
        self._afterwards: list[Action] | None = None

    def start(self) -> Action:
        """The action that takes a step, and goes on doing so."""
        return TimerAction(
            period=_PERIOD, actions=[self._request("pause: true, multi_step: 1", self._stepped)]
        )

    def stop(self, afterwards: list[Action]) -> Action:
        """The action that ends the stepping. `afterwards` starts once the last step is over."""
        return OpaqueFunction(function=lambda _: setattr(self, "_afterwards", afterwards))

    def _stepped(self, _: Any, context: LaunchContext) -> list[Action]:
        if context.is_shutdown:
            return []
        if self._afterwards is None:
            return [self.start()]
        return [*self._afterwards, *[self._request("pause: false")] * self._resume]

    def _request(self, text: str, on_exit: Any = None) -> Action:
        service = ["gz", "service", "-s", f"/world/{self._world}/control", "--timeout", "5000"]
        types = ["--reqtype", "gz.msgs.WorldControl", "--reptype", "gz.msgs.Boolean"]
        return ExecuteProcess(
            cmd=[*service, *types, "--req", text],
            name="step",
            additional_env=self._environment,
            on_exit=on_exit,
        )
