"""A checkout in a colcon workspace, built against the ROS 2 that these tests run on."""

import os
import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from primitive_core.yaml_file import read_yaml
from support import ROOT
from support.programs import PATH, program, provided_by_ci, running

pytestmark = [pytest.mark.graph, pytest.mark.timeout(1200)]

PACKAGES = sorted(manifest.parent.name for manifest in ROOT.glob("src/*/package.xml"))
PYTHON_PACKAGES = [name for name in PACKAGES if name != "primitive_msgs"]


class Workspace:
    def __init__(self, folder):
        self.folder = folder
        prefixes = os.environ.get("AMENT_PREFIX_PATH") or sys.prefix
        self.environment = os.environ | {
            "PATH": PATH,
            "AMENT_PREFIX_PATH": prefixes,
            "CMAKE_PREFIX_PATH": prefixes,
        }

    def sourced(self, *command):
        return ["bash", "-c", '. install/local_setup.bash && exec "$@"', "-", *command]

    def run(self, *command):
        result = subprocess.run(
            command, cwd=self.folder, env=self.environment, capture_output=True, text=True
        )
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    if built := os.environ.get("PRIMITIVES_WORKSPACE"):  # by .ci/ubuntu
        return Workspace(Path(built))
    program("colcon", "colcon-ros")
    provided_by_ci(find_spec("ament_package"), "ament_cmake, from the `test` extra")
    space = Workspace(tmp_path_factory.mktemp("workspace"))
    checkout = space.folder / "src/primitives"
    unwanted = shutil.ignore_patterns(
        ".*", "__pycache__", "build", "data", "dist", "install", "log"
    )
    shutil.copytree(ROOT, checkout, symlinks=True, ignore=unwanted)
    space.run(
        *("colcon", "build", "--cmake-args", "-DBUILD_TESTING=OFF"),
        f"-DCMAKE_PROJECT_INCLUDE={checkout}/packaging/ros_wheels.cmake",
        f"-DPython3_EXECUTABLE={sys.executable}",
    )
    return space


def test_every_file_of_every_package_is_installed(workspace):
    install, checkout = workspace.folder / "install", workspace.folder / "src/primitives"
    for name in PACKAGES:
        assert (install / name / "share/ament_index/resource_index/packages" / name).is_file()
    for name in PYTHON_PACKAGES:
        [modules] = (install / name).glob(f"lib/python*/*-packages/{name}")
        assert files_in(modules) == files_in(checkout / "src" / name / name)
    for folder in ("launch", "config"):
        assert files_in(install / "primitives/share/primitives" / folder) == files_in(
            checkout / folder
        )


def test_the_build_compiles_the_kernels(workspace):
    assert list((workspace.folder / "install/primitive_perception").rglob("kinematics.*.nbi"))


def files_in(folder):
    return {
        f.relative_to(folder)
        for f in folder.rglob("*")
        if f.is_file() and "__pycache__" not in f.parts
    }


def test_the_sourced_install_is_the_one_that_runs(workspace):
    script = f"import {', '.join(PACKAGES)}, primitives.share as share; print(share.share_folder())"
    script += "".join(f"; print({name}.__file__)" for name in PACKAGES)
    for line in workspace.run(*workspace.sourced("python3", "-c", script)).splitlines():
        assert Path(line).is_relative_to(workspace.folder / "install")
    assert "recognize" in workspace.run(
        *workspace.sourced("install/primitives/bin/primitives", "-h")
    )


def test_every_node_is_where_ros2_run_looks(workspace, probe):
    graph = read_yaml(ROOT / "config/graph.yaml")["nodes"]
    expected = {
        f"{node['package']}/lib/{node['package']}/{executable}"
        for name, node in graph.items()
        for executable in (name, node.get("process", name))
    }
    install = workspace.folder / "install"
    found = [file for name in PACKAGES for file in (install / name / "lib" / name).glob("*")]
    assert {
        str(file.relative_to(install)) for file in found if os.access(file, os.X_OK)
    } == expected

    command = workspace.sourced("install/primitive_perception/lib/primitive_perception/tracking")
    log = workspace.folder / "tracking.log"
    with running(command, log, cwd=workspace.folder, env=workspace.environment) as job:
        probe.wait_ready(["tracking"])
        job.interrupt()


def test_colcon_test_runs_each_packages_tests(workspace):
    """All are collected, as this run holds them already. Those of the core are run."""
    test = ("colcon", "test", "--return-code-on-test-failure", "--event-handlers=console_direct+")
    for name in PYTHON_PACKAGES:
        listed = workspace.run(*test, "--packages-select", name, "--pytest-args", " --collect-only")
        assert "<Function test_" in listed
    workspace.run(*test, "--packages-select", "primitive_core", "--pytest-args", " -k", "human")
    summary = workspace.run("colcon", "test-result").splitlines()[-1].split()
    assert summary[0] == "Summary:" and int(summary[1]) > 0
