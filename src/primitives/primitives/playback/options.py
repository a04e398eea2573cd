"""The options for reading a recording, as flags of a command and as parameters of the player."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions

#: For each field of `ReadOptions`: its type, its placeholder in --help, and its description.
READ_OPTIONS = {
    "mapping": (Path, "YAML", "Mapping file: which points are which landmarks."),
    "units": (str, "UNIT", "m, cm, mm or in; for angles, rad or deg. Inferred by default."),
    "up": (str, "AXIS", "The axis that points up: x, y, z, -x, -y or -z. Inferred by default."),
    "rate": (float, "HZ", "Frames a second, in place of the recording's own timing."),
    "person": (str, "NAME", "Whom to read, where a recording holds several people."),
    "topic": (str, "TOPIC", "Which topic of a bag to read, where several hold a person."),
    "mirrored": (bool, None, "The pictures of a video or a camera are mirrored, as a selfie's."),
}


def to_parameters(options: ReadOptions) -> dict[str, Any]:
    """Turn the options that are set into parameters of the player node.

    Args:
        options: What the user said about the recording.
    """
    return {
        name: str(Path(value).resolve()) if name == "mapping" else value
        for name, value in asdict(options).items()
        if value is not None and value is not False
    }


def from_parameters(declare: Callable[[str, Any, str], Any]) -> ReadOptions:
    """Declare the options as a node's parameters, and read them.

    Args:
        declare: The node's `parameter`, which takes a name, a default and a description.
    """
    from primitive_perception.tracking.read_options import ReadOptions

    values = {
        name: declare(name, "" if kind is Path else kind(), description)
        for name, (kind, _, description) in READ_OPTIONS.items()
    }
    return ReadOptions(**{name: value for name, value in values.items() if value})
