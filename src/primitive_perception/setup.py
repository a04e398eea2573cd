"""For colcon. `pip install` uses the pyproject.toml at the root of the checkout."""

import subprocess
import sys
from pathlib import Path

from setuptools import setup
from setuptools.command.develop import develop
from setuptools.command.install_lib import install_lib

NAME = "primitive_perception"
NODES = [f.stem for f in Path(NAME, "nodes").glob("*.py") if b"\ndef main(" in f.read_bytes()]


def precompile(folder: str) -> None:
    """Fill Numba's cache for the package in this `folder`, so that the first launch is quick."""
    command = [sys.executable, "-m", f"{NAME}.precompile"]
    if subprocess.run(command, cwd=folder, capture_output=True).returncode:
        print("The kernels were not compiled; the first launch will do that.", file=sys.stderr)


class Install(install_lib):
    """For a plain `colcon build`."""

    def run(self) -> None:
        super().run()
        precompile(self.install_dir)


class Develop(develop):
    """For `colcon build --symlink-install`."""

    def run(self) -> None:
        super().run()
        if not getattr(self, "uninstall", False):
            precompile(".")


setup(
    name=NAME,
    version="0.1.0",
    cmdclass={"install_lib": Install, "develop": Develop},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
    ],
    entry_points={"console_scripts": [f"{node} = {NAME}.nodes.{node}:main" for node in NODES]},
)
