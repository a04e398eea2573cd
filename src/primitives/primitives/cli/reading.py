"""The flags of every command that reads recordings."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, get_type_hints

import typer

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions

_FLAGS = {
    "mapping": (Path, "YAML", "Mapping file: which points are which landmarks."),
    "units": (str, "UNIT", "m, cm, mm or in; for angles, rad or deg. Inferred by default."),
    "up": (str, "AXIS", "The axis that points up: x, y, z, -x, -y or -z. Inferred by default."),
    "rate": (float, "HZ", "Frames a second, in place of the recording's own timing."),
    "person": (str, "NAME", "Whom to read, where a recording holds several people."),
    "topic": (str, "TOPIC", "Which topic of a bag to read, where several hold a person."),
}


def reads_recordings(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the reading flags.

    Args:
        command: It gets them as one `ReadOptions`, in a keyword argument named `options`.
    """

    @functools.wraps(command)
    def with_flags(**arguments: Any) -> None:
        from primitive_perception.tracking.read_options import ReadOptions

        options = ReadOptions(**{name: arguments.pop(name) for name in _FLAGS})
        command(**arguments, options=options)

    signature = inspect.signature(command)
    # Commands import ReadOptions only for the type checker, which keeps --help quick.
    hints = get_type_hints(command, localns={"ReadOptions": object}, include_extras=True)
    del hints["options"], hints["return"]
    parameters = [signature.parameters[name].replace(annotation=h) for name, h in hints.items()]
    for name, (kind, metavar, description) in _FLAGS.items():
        flag = typer.Option(f"--{name}", metavar=metavar, help=description, show_default=False)
        hints[name] = Annotated[kind | None, flag]
        parameters.append(
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hints[name]
            )
        )
    with_flags.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    with_flags.__annotations__ = hints
    return with_flags


def to_parameters(options: ReadOptions) -> dict[str, Any]:
    """The options that are set, as parameters of the player node.

    Args:
        options: What the user gave on the command line.
    """
    return {
        name: str(Path(value).resolve()) if name == "mapping" else value
        for name, value in asdict(options).items()
        if value is not None
    }


def from_parameters(declare: Callable[[str, Any, str], Any]) -> ReadOptions:
    """Declare the options as a node's parameters, and read them.

    Args:
        declare: Takes a parameter's name, default and description, and returns its value.
    """
    from primitive_perception.tracking.read_options import ReadOptions

    values = {
        name: declare(name, 0.0 if kind is float else "", description)
        for name, (kind, _, description) in _FLAGS.items()
    }
    return ReadOptions(**{name: value or None for name, value in values.items()})
