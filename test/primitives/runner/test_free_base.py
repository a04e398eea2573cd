"""A free base through the real nodes, and as Gazebo is given it."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from primitive_control.model.robot import BASE_COLUMNS
from primitive_core.library_file import save_library
from primitives.bringup.free_base import free_urdf, solid_world
from primitives.bringup.ros2_control import gazebo_urdf
from primitives.robots import open_robot
from support import ROOT, cli_json
from support.legwork import legwork


@pytest.mark.graph
def test_a_squat_is_performed_standing_and_exported(tmp_path):
    library, export = tmp_path / "squat.lib", tmp_path / "squat.csv"
    save_library(legwork("squat"), library)
    [result] = cli_json(
        "perform", "squat", "--library", library, "--base", "free", "--export", export
    )
    table = np.genfromtxt(export, delimiter=",", names=True)
    assert result["reached"]
    assert table.dtype.names[-7:] == BASE_COLUMNS
    assert table["base_z"][0] == pytest.approx(0.89, abs=0.02)
    assert table["base_z"].min() < 0.72
    assert abs(table["base_qw"]).min() > 0.99


def test_nothing_holds_the_base_in_gazebo():
    robot = open_robot("biped", base="free")
    mounted = gazebo_urdf(robot, Path("controllers.yaml"))
    urdf = ElementTree.fromstring(free_urdf(mounted, robot, robot.stance, "/imu"))
    assert "world" not in [each.get("name", each.get("link")) for each in urdf.iter()]
    assert urdf.findtext("gazebo[@reference='pelvis']/sensor[@type='imu']/topic") == "/imu"
    assert [box.get("size") for box in urdf.iterfind("link/collision//box")] == [
        "0.24 0.09 0.05"
    ] * 2
    world = ElementTree.fromstring(solid_world((ROOT / "config/world.sdf").read_text()))
    assert world.find("world/model/link/collision/geometry/plane") is not None
