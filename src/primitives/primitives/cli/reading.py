"""The flags of every command that reads recordings."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any, get_type_hints

import typer

from primitives.playback.options import READ_OPTIONS


def reads_recordings(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading flags.

    Args:
        command: It gets them as one `ReadOptions`, in a keyword argument named `options`.
    """

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        from primitive_perception.tracking.read_options import ReadOptions

        options = ReadOptions(**{name: arguments.pop(name) for name in READ_OPTIONS})
        command(**arguments, options=options)

    signature = inspect.signature(command)
    # Commands import ReadOptions only for the type checker, which keeps --help quick.
    hints = get_type_hints(command, localns={"ReadOptions": object}, include_extras=True)
    del hints["options"], hints["return"]
    parameters = [signature.parameters[name].replace(annotation=h) for name, h in hints.items()]
    for name, (kind, metavar, description) in READ_OPTIONS.items():
        flag = typer.Option(f"--{name}", metavar=metavar, help=description, show_default=False)
        hints[name] = Annotated[bool if kind is bool else kind | None, flag]
        default = False if kind is bool else None
        parameters.append(
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=hints[name]
            )
        )
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = hints
    return with_flags
