"""A pip install's Python, started in a shell that has sourced another ROS 2."""

import json
import shutil
import subprocess
import sys

import pytest

from support import ROOT

MODULES = f"lib/python{sys.version_info.major}.{sys.version_info.minor}/site-packages"
REPORT = """
import importlib.util as util, json, os
found = {name: util.find_spec(name) for name in ("rclpy", "xacro", "zed_msgs", "mine")}
print(json.dumps({name: spec and spec.origin for name, spec in found.items()} | dict(os.environ)))
"""


def touch(*files):
    for file in files:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch()


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("own")
    subprocess.run([sys.executable, "-m", "venv", "--without-pip", prefix], check=True)
    for file in ROOT.glob("packaging/primitives_own_ros.*"):
        shutil.copy(file, prefix / MODULES)
    touch(prefix / MODULES / "rclpy/__init__.py", prefix / MODULES / "ros_rcl.libs/libyaml.so")
    return prefix


def report(own, **environment):
    environment = {name: ":".join(map(str, entries)) for name, entries in environment.items()}
    return json.loads(subprocess.check_output([own / "bin/python", "-c", REPORT], env=environment))


def test_a_sourced_ros_and_its_overlays_are_set_aside(own, tmp_path):
    ros, overlay, mine = (tmp_path / name for name in ("jazzy", "install", "mine"))
    touch(*(ros / MODULES / name / "__init__.py" for name in ("rclpy", "xacro")), mine / "mine.py")
    touch(*(overlay / MODULES / "zed_msgs" / f for f in ("__init__.py", "rosidl_typesupport_c.so")))
    found = report(
        own,
        AMENT_PREFIX_PATH=[overlay, ros],
        PYTHONPATH=[overlay / MODULES, ros / MODULES, mine],
        LD_LIBRARY_PATH=[overlay / "lib", ros / "opt/vendor/lib", ros / "lib", mine],
        RMW_IMPLEMENTATION=["rmw_cyclonedds_cpp"],
        _ROS_WHEELS_BOOTSTRAP_COMPLETE=[1],
    )
    assert found["rclpy"].startswith(str(own)) and found["mine"]
    assert found["xacro"].startswith(str(ros))  # pip saw it there, and so did not install it
    assert found["zed_msgs"] is None
    assert found["LD_LIBRARY_PATH"] == f"{mine}:{own}/lib:{own}/{MODULES}/ros_rcl.libs"
    assert not {"AMENT_PREFIX_PATH", "RMW_IMPLEMENTATION"} & found.keys()


def test_a_workspace_that_is_built_on_the_wheels_is_kept_and_comes_first(own, tmp_path):
    touch(tmp_path / MODULES / "zed_msgs/__init__.py")
    found = report(
        own,
        AMENT_PREFIX_PATH=[tmp_path, own],
        PYTHONPATH=[tmp_path / MODULES],
        LD_LIBRARY_PATH=[tmp_path / "lib"],
    )
    assert found["zed_msgs"] and found["AMENT_PREFIX_PATH"] == f"{tmp_path}:{own}"
    assert found["LD_LIBRARY_PATH"].startswith(f"{tmp_path}/lib:{own}/lib:")
