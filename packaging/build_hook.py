"""Hatch build hook: compile the messages and the live path's kernels, and put them in the wheel."""

import os
import runpy
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

_PACKAGES = ("src/primitive_msgs", "packaging/tf2_msgs")
_KERNELS = ("primitive_core", "primitive_perception")
_STARTUP = ("primitives_own_ros.pth", "primitives_own_ros.py")


class Compile(BuildHookInterface):
    """Python modules go to site-packages; `lib/`, `share/` and `include/` to the prefix."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        self._scratch = Path(tempfile.mkdtemp(prefix="primitive_msgs-"))
        build_data.update(pure_python=False, infer_tag=True)
        build_data["force_include"] |= {str(root / "packaging" / name): name for name in _STARTUP}
        with ThreadPoolExecutor() as pool:
            kernels = pool.submit(self._compile_kernels, in_place=version == "editable")
            prefixes = list(pool.map(self._compile, (root / package for package in _PACKAGES)))
        build_data["force_include"] |= kernels.result()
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

    def _compile_kernels(self, in_place: bool) -> dict[str, str]:
        """Numba's cache files, and their places in the wheel.

        They serve this version of Numba on this kind of CPU. Elsewhere the first run compiles.
        """
        folders = [Path(self.root, "src", name) for name in _KERNELS]
        if not in_place:
            copy = partial(shutil.copytree, ignore=shutil.ignore_patterns("__pycache__"))
            folders = [copy(folder, self._scratch / folder.name) for folder in folders]
        start = (
            "import sys; sys.path[:0] = sys.argv[1:]; import primitive_perception.precompile as p"
        )
        command = [sys.executable, "-c", f"{start}; p.main()", *folders]
        if subprocess.run(command, env=self._environment()).returncode:
            self.app.display_warning("The kernels were not compiled; the first run will do that.")
        cached = [(file, folder) for folder in folders for file in folder.rglob("*.nb[ic]")]
        return {} if in_place else {str(f): str(f.relative_to(folder)) for f, folder in cached}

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
