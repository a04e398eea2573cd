"""What follows when one of a launch's processes ends. Each of these makes an `on_exit`."""

from collections.abc import Callable
from typing import Any

from launch import Action
from launch.actions import Shutdown

from primitive_core.errors import InputError

OnExit = Callable[[Any, Any], list[Action]]


def then(step: str, afterwards: list[Action]) -> OnExit:
    """Go on if the process succeeded. If it failed, so does the launch.

    Args:
        step: What the process does, for the error message.
        afterwards: What to start next.
    """

    def ended(event: Any, context: Any) -> list[Action]:
        if context.is_shutdown:
            return []
        if event.returncode:
            raise InputError(f"{step} failed with exit code {event.returncode}; see above")
        return afterwards

    return ended


def essential(name: str) -> OnExit:
    """End the launch with the process.

    Args:
        name: Of the process, for messages.
    """
    return then(name, [Shutdown(reason=f"{name} has ended")])


def refusal_ends_all(name: str) -> OnExit:
    """Fail the launch if a node refuses its input. After any other end, the rest run on.

    Args:
        name: Of the node.
    """
    failed = then(f"the {name} node", [])
    return lambda event, context: failed(event, context) if event.returncode == 2 else []
