"""What counts as a bag, and the files that one consists of."""

import re
from pathlib import Path

from primitive_core.errors import InputError
from primitive_core.files import PathLike
from primitive_core.yaml_file import read_yaml

STORAGE_SUFFIXES = (".mcap", ".db3", ".mcap.zstd", ".db3.zstd")
METADATA = "metadata.yaml"


def is_bag(path: PathLike) -> bool:
    """Whether this is a rosbag2 folder, one of its storage files, or a ROS 1 bag.

    Args:
        path: Any file or folder. It need not exist.
    """
    path = Path(path)
    if not path.is_dir():
        return path.name.lower().endswith((*STORAGE_SUFFIXES, ".bag"))
    return _has_metadata(path) or bool(_unlisted_files(path))


def storage_files(path: Path) -> list[Path]:
    """The files that hold a bag's messages, in order.

    Args:
        path: A bag's folder, or one file.
    """
    if not path.is_dir():
        return [path]
    if not _has_metadata(path):
        return _unlisted_files(path)
    information = read_yaml(path / METADATA).get("rosbag2_bagfile_information")
    names = information.get("relative_file_paths") if isinstance(information, dict) else None
    if not (isinstance(names, list) and names and all(isinstance(name, str) for name in names)):
        raise InputError(f"{path / METADATA}: expected a list under 'relative_file_paths'")
    return [path / name for name in dict.fromkeys(Path(name).name for name in names)]


def _unlisted_files(folder: Path) -> list[Path]:
    """`ros2 bag record` writes NAME/NAME_0.mcap and so on, and no metadata if it is killed."""
    pattern = re.compile(re.escape(folder.resolve().name) + r"_(\d+)\.(mcap|db3)(\.zstd)?")
    numbered = [(pattern.fullmatch(file.name), file) for file in folder.glob("*")]
    return [file for _, file in sorted((int(m[1]), file) for m, file in numbered if m)]


def _has_metadata(folder: Path) -> bool:
    if not (folder / METADATA).is_file():
        return False
    try:
        with (folder / METADATA).open("rb") as stream:
            return b"rosbag2_bagfile_information" in stream.read(1024)
    except OSError:
        return False
