"""Makes a pip install use the ROS 2 of its own wheels, whatever the shell has sourced.

The project's messages are compiled against those wheels, and crash another distribution's rclpy.
A sourced install comes first on PYTHONPATH and LD_LIBRARY_PATH, so it has to be set aside before
anything is imported. `primitives_own_ros.pth` therefore calls `activate` as Python starts. The
shell is not changed, and its `ros2` command still talks to the nodes, over DDS.
"""

import os
import sys
from collections.abc import Mapping
from importlib.machinery import ModuleSpec, PathFinder
from pathlib import Path

#: Where the sourced prefixes, and their folders of Python modules, are remembered.
SET_ASIDE, SET_ASIDE_MODULES = "PRIMITIVES_ROS_SET_ASIDE", "PRIMITIVES_PYTHONPATH_SET_ASIDE"

_PREFIX_LISTS = ("AMENT_PREFIX_PATH", "COLCON_PREFIX_PATH")
_SEARCH_PATHS = (*_PREFIX_LISTS, "CMAKE_PREFIX_PATH", "LD_LIBRARY_PATH", "PYTHONPATH")
_RESTARTED = "_ROS_WHEELS_BOOTSTRAP_COMPLETE"  # keeps the wheels' own .pth from restarting again


def activate() -> None:
    """Restart this interpreter, once, in an environment that finds the wheels' libraries."""
    prefix, modules = sys.prefix, Path(__file__).parent
    if not _is_under(modules, [prefix]):
        return  # a --user install must not take the system's Python away from its ROS
    environment = without_other_ros(os.environ, prefix)
    wanted = [str(Path(prefix, "lib")), *map(str, sorted(modules.glob("ros_*.libs")))]
    libraries = dict.fromkeys(_entries(environment, "LD_LIBRARY_PATH") + wanted)
    environment |= {"LD_LIBRARY_PATH": os.pathsep.join(libraries), _RESTARTED: "1"}
    if environment != dict(os.environ) and sys.executable and sys.orig_argv:
        os.execve(sys.executable, [sys.executable, *sys.orig_argv[1:]], environment)
    if _entries(environment, SET_ASIDE_MODULES) and _LastResort not in sys.meta_path:
        sys.meta_path.append(_LastResort)


def without_other_ros(environment: Mapping[str, str], own_prefix: str) -> dict[str, str]:
    """Remove a sourced ROS install, and the workspaces on top of it, from an environment.

    Args:
        environment: Variables by name. It is not changed.
        own_prefix: The folder that the wheels are installed in.

    Returns:
        A copy, which is equal to it unless it leads to an rclpy outside `own_prefix`.
    """
    environment = dict(environment)
    indexed = [entry for name in _PREFIX_LISTS for entry in _entries(environment, name)]
    indexed = [entry for entry in indexed if not _is_under(own_prefix, [entry])]
    holders = [entry for entry in indexed if Path(entry, "share/rclpy").is_dir()]
    holders += [
        _prefix_of(entry)
        for entry in _entries(environment, "PYTHONPATH")
        if Path(entry, "rclpy").is_dir() and not _is_under(entry, [own_prefix])
    ]
    if not holders:
        return environment
    sourced = list(dict.fromkeys(holders + indexed))

    def is_sourced(entry: str) -> bool:
        return _is_under(entry, sourced) and not _is_under(entry, [own_prefix])

    modules = filter(is_sourced, _entries(environment, "PYTHONPATH"))
    environment |= {
        SET_ASIDE: os.pathsep.join(sourced),
        SET_ASIDE_MODULES: os.pathsep.join(modules),
    }
    for name in _SEARCH_PATHS:
        kept = [entry for entry in _entries(environment, name) if not is_sourced(entry)]
        environment.pop(name, None)
        if kept:
            environment[name] = os.pathsep.join(kept)
    for name in ("ROS_DISTRO", "RMW_IMPLEMENTATION"):  # the wheels bring Fast DDS alone
        environment.pop(name, None)
    return environment


class _LastResort:
    """Finds what pip did not install because it saw it on PYTHONPATH, as it does ROS's xacro.

    Messages are never taken from there, since they are compiled for the other distribution.
    """

    @staticmethod
    def find_spec(name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if path is not None:
            return None
        spec = PathFinder.find_spec(name, _entries(os.environ, SET_ASIDE_MODULES))
        for folder in (spec and spec.submodule_search_locations) or ():
            if any(Path(folder).glob("*rosidl_typesupport*")):
                return None
        return spec


def _entries(environment: Mapping[str, str], name: str) -> list[str]:
    return [entry for entry in environment.get(name, "").split(os.pathsep) if entry]


def _is_under(path: str | Path, folders: list[str]) -> bool:
    return any(Path(path).resolve().is_relative_to(Path(each).resolve()) for each in folders)


def _prefix_of(modules: str) -> str:
    """/opt/ros/jazzy, for /opt/ros/jazzy/lib/python3.12/site-packages."""
    prefix, found, _ = modules.rpartition("/lib/python")
    return prefix if found else modules
