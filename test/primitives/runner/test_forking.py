"""The fork server, and the restarting of nodes."""

import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from primitives.runner import session as sessions
from primitives.runner.forking import fork
from primitives.runner.graph import describe_graph
from primitives.runner.processes import NodeProcesses

pytestmark = pytest.mark.graph


def server():
    children = Path(f"/proc/self/task/{os.getpid()}/children").read_text().split()
    return next(int(c) for c in children if "fork server" in Path(f"/proc/{c}/cmdline").read_text())


def test_a_fork_takes_the_folder_stderr_and_variables_of_the_moment(tmp_path, monkeypatch, capfd):
    assert fork("this_is_no_module", []).wait(60) == 1
    assert "No module named 'this_is_no_module'" in capfd.readouterr().err
    (tmp_path / "here.json").write_text('{"b": 1}')
    monkeypatch.chdir(tmp_path)
    assert fork("json.tool", ["here.json", "--compact"]).wait(60) == 0
    assert capfd.readouterr() == ("", '{"b":1}\n')
    monkeypatch.setenv("COLUMNS", "30")
    assert fork("json.tool", ["--no-such-flag"]).wait(60) == 2
    assert "[--sort-keys] [--no-ensure-ascii]" not in capfd.readouterr().err


@pytest.mark.parametrize("sent", [b"", b'["json.tool", [', b"unread"])
def test_the_server_leaves_quietly_wherever_its_client_is_cut_off(sent):
    ours, theirs = socket.socketpair()
    with ours, theirs:
        if sent == b"unread":  # closing then resets the connection
            theirs.sendall(sent)
        else:
            socket.send_fds(ours, [b"." + sent], [2])
        ours.close()
        serve = f"from primitives.runner.fork_server import serve; serve({theirs.fileno()})"
        ended = subprocess.run(
            [sys.executable, "-c", serve], pass_fds=[theirs.fileno()], capture_output=True
        )
    assert (ended.returncode, ended.stderr) == (0, b"")


def test_nodes_outlive_the_server_and_another_starts_the_next(probe):
    with NodeProcesses(describe_graph({}, ["attention"])) as nodes:
        first, node = server(), nodes.processes["attention"]
        os.kill(first, signal.SIGKILL)
        probe.wait_ready(["attention"])
        with pytest.raises(subprocess.TimeoutExpired):
            node.wait(0.05)
        node.kill()
        assert node.wait(60) == -signal.SIGKILL
        nodes.start("attention")
        assert server() != first
        assert not nodes.ended()


def test_only_deaths_in_quick_succession_end_a_run(monkeypatch):
    def kill():
        node = session.processes.processes["attention"]
        node.kill()
        session.wait(lambda: session.processes.processes["attention"] is not node)

    with sessions.Session(describe_graph({}, ["attention"])) as session:
        session.start()
        with monkeypatch.context() as patch:
            patch.setattr(sessions, "_FORGIVEN", 0.0)
            for _ in range(5):
                kill()
        kill()
        kill()
        with pytest.raises(SystemExit, match="the attention node was killed by signal 9"):
            kill()
