"""Hatch build hook: compile `primitive_msgs` with rosidl and put the result in the wheel."""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import ament_package
from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class BuildMessages(BuildHookInterface):
    """Python modules go to site-packages; `lib/`, `share/` and `include/` to the prefix."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._scratch = Path(tempfile.mkdtemp(prefix="primitive_msgs-"))
        installed = self._compile(Path(self.root))
        modules = next(installed.glob("lib/python*/*-packages"))
        build_data.update(pure_python=False, infer_tag=True)
        for file in installed.rglob("*"):
            if file.is_dir() or "__pycache__" in file.parts:
                continue
            if not file.is_relative_to(modules):
                build_data["shared_data"][str(file)] = str(file.relative_to(installed))
            elif file.is_relative_to(modules / "primitive_msgs"):
                build_data["force_include"][str(file)] = str(file.relative_to(modules))

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self._scratch)

    def _compile(self, root: Path) -> Path:
        # Under build isolation the ROS wheels sit in pip's overlay, which is not sys.prefix.
        prefix = Path(ament_package.__file__).parents[4]
        environment = os.environ | {
            "AMENT_PREFIX_PATH": str(prefix),
            "CMAKE_PREFIX_PATH": str(prefix),
        }
        build, installed = self._scratch / "build", self._scratch / "install"
        configure = [
            *("-S", root / "src/primitive_msgs", "-B", build, "-G", "Ninja"),
            "-DCMAKE_BUILD_TYPE=Release",
            "-DBUILD_TESTING=OFF",
            f"-DCMAKE_INSTALL_PREFIX={installed}",
            f"-DCMAKE_PROJECT_INCLUDE={root / 'packaging/ros_wheels.cmake'}",
            f"-DPython3_EXECUTABLE={sys.executable}",
        ]
        for arguments in (configure, ["--build", build, "--target", "install"]):
            subprocess.run(["cmake", *map(str, arguments)], env=environment, check=True)
        return installed
