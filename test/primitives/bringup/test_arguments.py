"""What the launch arguments come to. This needs no `launch`."""

import pytest

from primitive_core.errors import InputError
from primitive_core.library_file import save_library
from primitive_core.vocabulary import builtin_library
from primitives.bringup import arguments
from primitives.bringup.arguments import read_launch

EVERYTHING = ("source", "perception", "control")


def nodes(groups=EVERYTHING, **given):
    return {node.name: node.parameters for node in read_launch(groups, given).nodes}


@pytest.fixture(autouse=True)
def missing(monkeypatch):
    """What is not installed for Gazebo, whatever this machine has."""
    names = ["gz_ros2_control"]
    monkeypatch.setattr(arguments, "missing_for_gazebo", lambda: names)
    monkeypatch.setattr(arguments, "can_pause_gazebo", lambda: True)
    return names


def test_auto_takes_gazebo_where_it_is_installed(missing):
    assert "simulator" in nodes()
    missing.clear()
    assert read_launch(EVERYTHING, {}).simulator == "gazebo"
    assert "simulator" not in nodes()


def test_gazebo_waits_for_the_controllers_unless_its_window_is_open(missing):
    assert "lockstep" not in nodes(lockstep="true")
    missing.clear()
    assert "lockstep" in nodes() and "lockstep" in nodes(gui="true", lockstep="true")
    assert "lockstep" not in nodes(gui="true") and "lockstep" not in nodes(lockstep="false")


def test_without_the_service_it_says_that_gazebo_will_not_wait(missing, monkeypatch, caplog):
    missing.clear()
    monkeypatch.setattr(arguments, "can_pause_gazebo", lambda: False)
    assert "lockstep" not in nodes() and "will not wait" in caplog.text


def test_when_to_decide_goes_to_the_recogniser():
    assert nodes(decide="end")["classification"] == {"decide": "end"}


def test_a_camera_takes_the_place_of_the_player():
    started = nodes(["source"], source="camera:2", mirrored="true")
    assert started == {"camera": {"device": "/dev/video2", "mirrored": True}}


def test_a_robot_with_its_own_controller_runs_on_the_wall_clock():
    started = nodes(["control"], simulator="none")
    assert set(started) == {"director", "motor_controller"}
    assert started["director"]["use_sim_time"] is False


def test_the_synthetic_performer_performs_the_library_that_is_given(tmp_path):
    save_library(builtin_library(), tmp_path / "my.lib")
    assert nodes(library=f"{tmp_path}/my.lib")["player"]["library"] == f"{tmp_path}/my.lib"


def test_sources(tmp_path, monkeypatch):
    monkeypatch.setenv("HOME", str(tmp_path))
    (tmp_path / "take.csv").touch()
    assert nodes()["player"]["loop"] is True
    player = nodes(source="~/take.csv", speed="2")["player"]
    assert (player["source"], player["loop"], player["speed"]) == (f"{tmp_path}/take.csv", False, 2)
    live = nodes(["source", "perception"], source="live", topic="/tf")
    assert live["skeleton"] == {"topic": "/tf"}
    assert not {"player", "director"} & set(live)


@pytest.mark.parametrize(
    ("given", "complaint"),
    [
        ({"simulator": "gazebo"}, "not installed: gz_ros2_control"),
        ({"simulator": "mujocco"}, "did you mean 'mujoco'"),
        ({"gui": "yes"}, "choose from: true, false"),
        ({"source": "lve"}, "no such file; or use live"),
        ({"robot": "atlas"}, "unknown robot"),
        ({"plan": "dance"}, "unknown plan"),
        ({"record": "."}, "never overwritten"),
        ({"speed": "nan"}, "speed must be"),
        ({"namespace": "2nd"}, "no ROS namespace"),
    ],
)
def test_bad_arguments(given, complaint):
    with pytest.raises(InputError, match=complaint):
        read_launch(EVERYTHING, given)
