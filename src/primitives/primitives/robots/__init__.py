"""The built-in robots."""

from pathlib import Path
from typing import TYPE_CHECKING

from primitive_core.errors import InputError, unknown_name
from primitive_core.files import PathLike

if TYPE_CHECKING:
    from primitive_control.model.robot import Robot

BUILT_IN = ("humanoid", "ares")


def find_robot(name_or_path: PathLike | None = None) -> Path:
    """The file that describes a robot: a built-in one's YAML, or the YAML or URDF at a path."""
    name = str(name_or_path or BUILT_IN[0])
    path = Path(name).expanduser()
    if path.is_file():
        return path.absolute()
    if name.casefold() in BUILT_IN:
        return Path(__file__).with_name(f"{name.casefold()}.yaml")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{name}: no such file")
    raise InputError(f"{unknown_name('robot', name, BUILT_IN)}, or give a YAML or URDF file")


def open_robot(name_or_path: PathLike | None = None) -> "Robot":
    """A built-in robot by its name, or the one in a YAML, URDF or xacro file."""
    from primitive_control.model.robot import (
        load_robot,
    )  # MuJoCo, which finding a file does not need

    return load_robot(find_robot(name_or_path))
