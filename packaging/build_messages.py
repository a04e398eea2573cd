"""Hatch build hook: compile the messages with rosidl, and put the result in the wheel."""

import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_PACKAGES = ("src/primitive_msgs", "packaging/tf2_msgs")
_STARTUP = ("primitives_own_ros.pth", "primitives_own_ros.py")


class BuildMessages(BuildHookInterface):
    """Python modules go to site-packages; `lib/`, `share/` and `include/` to the prefix."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self._scratch = Path(tempfile.mkdtemp(prefix="primitive_msgs-"))
        build_data.update(pure_python=False, infer_tag=True)
        build_data["force_include"] |= {str(root / "packaging" / name): name for name in _STARTUP}
        with ThreadPoolExecutor() as pool:
            prefixes = list(pool.map(self._compile, (root / package for package in _PACKAGES)))
        for installed in prefixes:
            modules = next(installed.glob("lib/python*/*-packages"))
            for file in installed.rglob("*"):
                if file.is_dir() or "__pycache__" in file.parts:
                    continue
                if not file.is_relative_to(modules):
                    build_data["shared_data"][str(file)] = str(file.relative_to(installed))
                elif file.is_relative_to(modules / installed.name):
                    build_data["force_include"][str(file)] = str(file.relative_to(modules))

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch)

    def _compile(self, package: Path) -> Path:
        build, installed = (self._scratch / step / package.name for step in ("build", "install"))
        configure = [
            *("-S", package, "-B", build, "-G", "Ninja"),
            "-DCMAKE_BUILD_TYPE=Release",
            "-DBUILD_TESTING=OFF",
            "-DCMAKE_FIND_USE_PACKAGE_REGISTRY=OFF",
            f"-DCMAKE_INSTALL_PREFIX={installed}",
            f"-DCMAKE_PROJECT_INCLUDE={Path(self.root, 'packaging/ros_wheels.cmake')}",
            f"-DPython3_EXECUTABLE={sys.executable}",
        ]
        for arguments in (configure, ["--build", build, "--target", "install"]):
            subprocess.run(["cmake", *map(str, arguments)], env=self._environment(), check=True)
        return installed

    def _environment(self) -> dict[str, str]:
        """With the wheels' ROS, and none that the shell has sourced."""
        # Under build isolation the wheels sit beside hatchling, which is not in sys.prefix.
        modules = Path(str(metadata.distribution("hatchling").locate_file("")))
        prefix = str(modules.parents[2])
        own_ros = runpy.run_path(str(Path(self.root, "packaging/primitives_own_ros.py")))
        environment = own_ros["without_other_ros"](os.environ, prefix)
        return environment | {"AMENT_PREFIX_PATH": prefix, "CMAKE_PREFIX_PATH": prefix}
