"""`primitives doctor`, on this install and on one that is broken."""

import json
import os

import pytest

from support import cli

pytestmark = pytest.mark.graph


def findings(code, **environment):
    output = cli("doctor", "--json", code=code, env=os.environ | environment).stdout
    return {finding["check"]: finding for finding in map(json.loads, output.splitlines())}


def test_a_sound_install_passes_and_all_that_it_lacks_has_a_cure():
    found = findings(0)
    assert {found[name]["status"] for name in ("Libraries", "Numba", "ROS 2")} == {"ok"}
    assert "rclpy" in found["ROS 2"]["found"]
    assert all(bool(each["cure"]) == (each["status"] != "ok") for each in found.values())


def test_a_library_that_is_broken_and_a_ros_that_crashes_are_named(tmp_path):
    (tmp_path / "mujoco.py").write_text("raise ImportError('libmujoco.so is missing')")
    (tmp_path / "rclpy.py").write_text("import os; os.kill(os.getpid(), 11)")
    found = findings(1, PYTHONPATH=f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}")
    assert found["Libraries"]["found"] == "cannot import mujoco (libmujoco.so is missing)"
    assert found["ROS 2"]["found"] == "crashed with signal 11"
    assert [name for name in found if found[name]["status"] == "broken"] == ["Libraries", "ROS 2"]
