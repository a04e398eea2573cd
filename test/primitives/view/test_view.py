"""The live view, in a real browser, on the real graph."""

import dataclasses
import os
import re
import signal
import subprocess
import urllib.error
import urllib.request

import numpy as np
import pytest
import viser
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from sensor_msgs.msg import JointState
from std_msgs.msg import Bool
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from benchmarks.browser import headless_chromium
from primitive_core.library_file import load_library, save_library
from primitive_core.vocabulary import builtin_library
from primitive_msgs.msg import Playback
from primitive_ros.nodes import qos
from primitives.view.server import start_server, stop_server
from support import PRIMITIVES

HOSTILE = "<img src=x onerror=document.title='run'><b>{1+1}</b>"


@pytest.fixture
def browser():
    try:
        page = headless_chromium()
    except FileNotFoundError as missing:
        assert not os.environ.get("CI"), missing
        pytest.skip(str(missing))
    with page:
        yield page


@pytest.fixture
def address(tmp_path, probe):
    """Of a run in which the robot moves only when it is told to."""
    library = builtin_library()
    hook = dataclasses.replace(library["hook"], name=HOSTILE)
    save_library(
        type(library)(hook if each.name == "hook" else each for each in library), tmp_path / "a.lib"
    )
    (tmp_path / "idle.yaml").write_text("reactions: []")
    (tmp_path / "nodes.yaml").write_text(
        "player: {ros__parameters: {loop: true}}\nview: {ros__parameters: {port: 0}}"
    )
    flags = "--view --library a.lib --source synthetic --plan idle.yaml --params-file nodes.yaml"
    log = tmp_path / "log"
    with (
        log.open("w") as file,
        subprocess.Popen([*PRIMITIVES, "run", *flags.split()], cwd=tmp_path, stderr=file) as run,
    ):
        try:
            probe.wait(lambda: "Ready" in log.read_text() or run.poll() is not None, 120)
            assert run.poll() is None, log.read_text()
            yield re.search(r"View: (http://127\.0\.0\.1:\d+)", log.read_text())[1]
        finally:
            run.send_signal(signal.SIGINT)
    assert run.returncode == 0
    assert "Traceback" not in log.read_text(), log.read_text()


@pytest.mark.graph
def test_the_page_shows_recognitions_and_commands_the_robot(address, browser, probe, tmp_path):
    def text(identifier):
        return browser.execute_script(
            "return document.getElementById(arguments[0])?.textContent ?? ''", identifier
        )

    def find(path):
        return probe.wait(lambda: browser.find_elements(By.XPATH, path), what=path)[0]

    def click(label):
        button = find(f"//button[normalize-space()='{label}']")
        browser.execute_script("arguments[0].click()", button)

    def field(label):
        return find(
            f"//label[normalize-space()='{label}']/following::input[not(@type='hidden')][1]"
        )

    browser.get(address)
    probe.wait(lambda: "uppercut" in text("beliefs"), 120, "the vocabulary")
    assert all(name in text("beliefs") for name in ("jab", HOSTILE, "elbow", "shield", "none"))
    probe.wait(lambda: HOSTILE in text("timeline"), 120, "a recognition")
    assert browser.title != "run"
    assert not browser.find_elements(By.CSS_SELECTOR, "img[src=x]")

    field("Name").send_keys("something new")
    probe.pause(1.5)  # nobody types a name and clicks in the same instant
    click("Teach the movement just seen")
    probe.wait(lambda: text("status") != "Ready.", what="the lesson's outcome")
    assert text("status").startswith("learned 'something new' from 1 example")
    probe.wait(lambda: "something new" in text("beliefs"), what="the taught movement")
    assert "something new" in load_library(tmp_path / "a.lib")

    playback = probe.collect(Playback, "playback", qos.LATCHED)
    click("Pause")
    probe.wait(lambda: playback and playback[-1].paused, what="the pause")
    find("//button[normalize-space()='Play']")
    field("Time (s)").send_keys(Keys.CONTROL, "a", Keys.NULL, "7")
    probe.wait(lambda: abs(playback[-1].position - 7) < 0.05, what="the seek")

    states = probe.collect(JointState, "joint_states")
    probe.wait(lambda: states)
    click("Perform")
    probe.wait(lambda: text("status").startswith("jab: "), what="the jab's outcome")
    elbow = [state.position[state.name.index("left_elbow")] for state in states]
    assert np.ptp(elbow) > 1.0

    stopped = probe.collect(Bool, "stopped", qos.LATCHED)
    click("Stop the robot")
    probe.wait(lambda: stopped and stopped[-1].data, what="the stop")
    click("Release the robot")
    probe.wait(lambda: not stopped[-1].data, what="the release")


def test_only_the_views_own_page_may_connect():
    server = start_server(0)
    host = f"127.0.0.1:{server.get_port()}"
    options = {"subprotocols": [f"viser-v{viser.__version__}"], "proxy": None}
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        assert server.get_host() == "127.0.0.1"
        with connect(f"ws://{host}", origin=f"http://{host}", **options) as socket:
            assert socket.recv(30)
        for origin in ("https://elsewhere.example", "http://127.0.0.1:1", "null"):
            with pytest.raises(InvalidStatus, match="403"):
                connect(f"ws://{host}", origin=origin, **options)

        with opener.open(f"http://{host}") as page:
            assert page.headers["Content-Security-Policy"] == "frame-ancestors 'none'"
        rebound = urllib.request.Request(f"http://{host}", headers={"Host": "elsewhere.example"})
        with pytest.raises(urllib.error.HTTPError, match="403"):
            opener.open(rebound)
    finally:
        stop_server(server)
