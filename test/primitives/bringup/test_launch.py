"""The launch files under upstream's `ros2 launch`, driven with its other commands."""

import os
import subprocess

import pytest
import yaml

from primitive_core.vocabulary import builtin_library
from primitive_io.recording import read_motion
from primitive_msgs.msg import Performance
from primitive_ros.nodes import qos
from support.programs import launch_file, ros2, running

pytestmark = [pytest.mark.graph, pytest.mark.timeout(900)]


def launch(name, folder, *arguments):
    environment = os.environ | {"ROS_LOG_DIR": str(folder)}
    command = [ros2(), "launch", launch_file(name), *arguments]
    return running(command, folder / f"{name}.log", cwd=folder, env=environment)


def ask(*arguments):
    result = subprocess.run([ros2(), *arguments], capture_output=True, text=True, timeout=120)
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


def send_goal(name):
    action = ("/perform_primitive", "primitive_msgs/action/PerformPrimitive")
    return ask("action", "send_goal", *action, f"{{name: {name}}}")


def succeeded(performances):
    return [p for p in performances if p.state == Performance.SUCCEEDED]


def test_the_full_system_in_mujoco(tmp_path, probe):
    performances = probe.collect(Performance, "performances", qos.EVENTS)
    with launch("full_system", tmp_path, "simulator:=mujoco", "record:=bag") as job:
        probe.wait(lambda: job.is_alive() and succeeded(performances), 180, "an imitation")
        topic = ("/recognized_primitive", "primitive_msgs/msg/RecognizedPrimitive")
        event = next(yaml.safe_load_all(ask("topic", "echo", "--no-daemon", "--once", *topic)))
        assert event["name"] in builtin_library().names

        ask("service", "call", "/player/pause", "std_srvs/srv/SetBool", "{data: true}")
        probe.wait(lambda: not performances[-1].pending)
        assert "SUCCEEDED" in send_goal("hook")

        alone = ("--no-daemon", "--spin-time", "5")
        assert "True" in ask("param", "get", *alone, "/director", "use_sim_time")
        assert "Max value: 100" in ask("param", "describe", *alone, "/player", "speed")
        job.interrupt()
    assert "[ERROR]" not in job.output
    assert read_motion(tmp_path / "bag").duration > 1


def test_the_two_halves_make_a_whole_in_a_namespace(tmp_path, probe):
    performances = probe.collect(Performance, "/lab/performances", qos.EVENTS)
    with (
        launch("control", tmp_path, "simulator:=mujoco", "namespace:=lab") as control,
        launch("perception", tmp_path, "namespace:=lab") as perception,
    ):
        probe.wait(lambda: succeeded(performances), 180, "an imitation")
        perception.interrupt()
        control.interrupt()


@pytest.mark.parametrize(
    ("argument", "complaint"),
    [
        ("library:=absent.lib", "absent.lib: no such file"),
        ("source:=notes.csv", "notes.csv: not a"),
    ],
)
def test_bad_input_ends_the_launch_with_its_message(tmp_path, argument, complaint):
    (tmp_path / "notes.csv").write_text("buy,milk\n")
    with launch("perception", tmp_path, argument) as job:
        assert job.process.wait(180) != 0
        assert not job.survivors()
    assert complaint in job.output
    assert "Traceback" not in job.output
