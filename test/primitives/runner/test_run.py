"""The whole graph, started from the command line and heard from this process."""

import contextlib
import json
import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from sensor_msgs.msg import JointState

from primitive_io.labels import read_labels
from primitive_io.recording import read_motion
from primitive_msgs.msg import Beliefs, Performance, RecognizedPrimitive, Segment
from primitive_ros.nodes.stamps import to_seconds
from support import PRIMITIVES, ROOT, cli, cli_error, cli_json

pytestmark = pytest.mark.graph

STRIKES = "right_punch,left_punch,back_fist,elbow_strike"


class Command:
    """A command that runs in a process group of its own, as it would in a terminal."""

    def __init__(self, folder, *arguments):
        self._out, self._err = folder / "stdout", folder / "stderr"
        with self._out.open("w") as out, self._err.open("w") as err:
            self.process = subprocess.Popen(
                [*PRIMITIVES, *map(str, arguments)],
                stdout=out,
                stderr=err,
                cwd=folder,
                start_new_session=True,
            )

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.terminate()
        self.process.wait()
        assert "Traceback" not in self.stderr, self.stderr

    @property
    def stdout(self):
        return self._out.read_text()

    @property
    def stderr(self):
        return self._err.read_text()

    def ended(self):
        return self.process.poll() is not None

    def nodes(self):
        """The process id of each node."""
        pid, found = self.process.pid, {}
        for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
            with contextlib.suppress(OSError, TypeError):
                command = Path(f"/proc/{child}/cmdline").read_text()
                found[re.search(r"\.nodes\.(\w+)", command)[1]] = int(child)
        return found


def alive(pid):
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2][0] != "Z"
    except OSError:
        return False


def test_a_strangers_punches_are_recognised_and_thrown(data, tmp_path, probe):
    library, source = tmp_path / "strikes.lib", data / "precog/s02_seq1.csv"
    teachers = sorted(data.glob("precog/s0[1357]_seq?.csv"))
    cli("learn", *teachers, "--only", STRIKES, "-o", library)
    heard = probe.collect(RecognizedPrimitive, "recognized_primitive")
    beliefs = probe.collect(Beliefs, "primitive_beliefs")
    segments = probe.collect(Segment, "segments")
    states = probe.collect(JointState, "joint_states")
    flags = ("--library", library, "--source", source, "--json", "--video", "run.mp4")
    with Command(tmp_path, "run", *flags) as run:
        probe.wait(run.ended, 240, "the run to end")
    assert run.process.returncode == 0, run.stderr

    motion = read_motion(source)
    punches = [label for label in read_labels(source, motion) if label.name in STRIKES]
    assert [event.name for event in heard] == ["right_punch", "left_punch"]
    for event, label in zip(heard, punches, strict=True):
        assert label.start <= to_seconds(event.header.stamp) <= label.end
    assert len(segments) >= len(punches)
    for side in ("left", "right"):
        assert f"performed {side}_punch in" in run.stderr
        joint = f"{side}_shoulder_pitch"
        assert np.ptp([state.position[state.name.index(joint)] for state in states]) > 0.5

    stamps = [to_seconds(belief.header.stamp) for belief in beliefs]
    np.testing.assert_allclose(stamps, motion.times, atol=1e-8)  # no frame was lost
    live = [json.loads(line) for line in run.stdout.splitlines()]
    offline = cli_json("recognize", library, source)
    assert live == [pytest.approx(event, abs=1e-5) for event in offline]
    assert (tmp_path / "run.mp4").read_bytes()[4:8] == b"ftyp"


def test_the_demo_recognises_and_performs_every_strike_and_ends(tmp_path):
    """The README's subscriber listens to it, with none of the nodes' settings of Fast DDS."""
    [subscriber] = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text(), re.DOTALL)
    listen = [sys.executable, "-u", "-c", subscriber]
    plain = {key: value for key, value in os.environ.items() if not key.startswith("FAST")}
    with subprocess.Popen(listen, stdout=subprocess.PIPE, text=True, env=plain) as listener:
        try:
            result = cli("demo", cwd=tmp_path)
        finally:
            listener.kill()
        heard = [line.split()[0] for line in listener.stdout]
    assert "Recognised 10 of 10 strikes; false alarms: 0." in result.stderr
    recognised = re.findall(r"synthetic: (\w+) from", result.stdout)
    assert heard == recognised
    assert set(recognised) == {"jab", "hook", "elbow", "shield", "uppercut"}
    assert (
        re.findall(r"performed (\w+) in .* tracking error [\d.]+ mm", result.stdout) == recognised
    )
    assert list(tmp_path.iterdir()) == []


def test_killed_nodes_come_back_and_ctrl_c_leaves_nothing(tmp_path, probe):
    (tmp_path / "loop.yaml").write_text("player: {ros__parameters: {loop: true}}")
    performances = probe.collect(Performance, "lab/performances")

    def performs_again():
        performances.clear()
        probe.wait(
            lambda: {Performance.STARTED, Performance.SUCCEEDED} <= {p.state for p in performances},
            120,
            "a performance",
        )

    flags = ("--source", "synthetic", "--params-file", "loop.yaml", "--namespace", "lab")
    with Command(tmp_path, "run", *flags) as run:
        performs_again()
        victims = ("tracking_and_classification", "director")
        for name in victims:
            os.kill(run.nodes()[name], signal.SIGKILL)
        probe.wait(lambda: run.stderr.count("starting it again") == len(victims))
        probe.pause(0.5)
        performs_again()
        nodes = run.nodes()
        os.killpg(run.process.pid, signal.SIGINT)
        probe.wait(run.ended)
    assert run.process.returncode == 0
    assert len(nodes) >= 7
    assert not any(map(alive, nodes.values()))


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGKILL])
def test_no_node_outlives_a_run_that_is_stopped_as_it_starts(tmp_path, probe, number):
    with Command(tmp_path, "run") as run:
        nodes = probe.wait(lambda: len(found := run.nodes()) >= 7 and found)
        os.killpg(run.process.pid, number)
        probe.wait(lambda: run.ended() and not any(map(alive, nodes.values())))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--source absent.csv", "absent.csv: no such file"),
        ("--source empty.csv", "empty.csv: the file is empty"),
        ("--library notes.txt", "notes.txt: not a library"),
        ("--library cut.lib", "cut.lib: damaged library"),
        ("--decide late", "unknown value of --decide 'late'"),
        ("--robot walle", "unknown robot 'walle'"),
        ("--video film.avi", "must end in .gif or .mp4"),
        ("--namespace 2-b", "no ROS namespace"),
        ("--params-file notes.txt", "notes.txt: expected 'key: value'"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, arguments, message):
    (tmp_path / "empty.csv").touch()
    (tmp_path / "notes.txt").write_text("some notes\n")
    (tmp_path / "cut.lib").write_bytes(b"PK\x03\x04" + bytes(40))
    assert message in cli_error("run", *arguments.split(), cwd=tmp_path)
