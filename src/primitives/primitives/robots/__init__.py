"""The built-in robots."""

import logging
from pathlib import Path
from typing import TYPE_CHECKING

from primitive_core.errors import InputError, unknown_name
from primitive_core.files import PathLike

if TYPE_CHECKING:
    from primitive_control.model.robot import Robot

BUILT_IN = ("humanoid", "ares", "biped")


def find_robot(name_or_path: PathLike | None = None, *, base: str = "fixed") -> Path:
    """The absolute path of the file that describes a robot.

    Args:
        name_or_path: "humanoid" (the default), "ares", "biped", or a YAML, URDF or xacro file.
        base: If it is "free", the humanoid needs its legs, and so is the biped.
    """
    name = str(name_or_path or BUILT_IN[0])
    name = "biped" if (name.casefold(), base) == ("humanoid", "free") else name
    path = Path(name).expanduser()
    if path.is_file():
        return path.absolute()
    if name.casefold() in BUILT_IN:
        return Path(__file__).with_name(f"{name.casefold()}.yaml")
    if path.suffix or len(path.parts) > 1:
        raise InputError(f"{name}: no such file")
    raise InputError(f"{unknown_name('robot', name, BUILT_IN)}, or give a YAML or URDF file")


def open_robot(name_or_path: PathLike | None = None, *, base: str = "fixed") -> "Robot":
    """Load a robot, and log a warning for anything that would make it perform badly.

    Args:
        name_or_path: "humanoid" (the default), "ares", "biped", or a YAML, URDF or xacro file.
        base: "fixed" bolts its pelvis in the air. "free" stands it on a floor.
    """
    from primitive_control.model.robot import load_robot  # finding a file needs no MuJoCo

    robot = load_robot(find_robot(name_or_path, base=base), base=base)
    for warning in robot.warnings():
        logging.getLogger("primitive_control").warning("%s", warning)
    return robot
