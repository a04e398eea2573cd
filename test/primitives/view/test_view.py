"""The live view, in a real browser, on the real graph."""

import contextlib
import dataclasses
import io
import os
import re
import signal
import subprocess
import urllib.error
import urllib.request

import pytest
import viser
from PIL import Image
from rclpy.qos import QoSProfile
from selenium.common import StaleElementReferenceException
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from sensor_msgs.msg import CompressedImage, JointState
from std_msgs.msg import Bool, String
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


class Page:
    """What a user can read and do in the browser."""

    def __init__(self, browser, probe):
        self.browser, self.probe = browser, probe

    def text(self, identifier):
        return self.browser.execute_script(
            "return document.getElementById(arguments[0])?.textContent ?? ''", identifier
        )

    def shows(self, identifier, text):
        try:
            self.probe.wait(lambda: text in self.text(identifier), 120)
        except AssertionError:
            pytest.fail(f"#{identifier} is {self.text(identifier)!r}, not {text!r}")

    def find(self, path):
        def displayed():
            with contextlib.suppress(StaleElementReferenceException):
                return [e for e in self.browser.find_elements(By.XPATH, path) if e.is_displayed()]

        return self.probe.wait(displayed, what=path)[0]

    def click(self, label):
        button = self.find(f"//button[starts-with(normalize-space(),'{label}')][not(@disabled)]")
        self.browser.execute_script("arguments[0].click()", button)

    def tab(self, label):
        self.find(f"//*[@role='tab'][normalize-space()='{label}']").click()

    def field(self, label):
        return self.find(
            f"//label[normalize-space()='{label}']/following::input[not(@type='hidden')][1]"
        )

    def enter(self, label, text):
        self.field(label).send_keys(Keys.CONTROL, "a", Keys.NULL, text)

    def choose(self, label, option):
        self.field(label).click()
        self.find(f"//*[@role='option'][starts-with(normalize-space(),'{option}')]").click()

    def in_sight(self, element):
        """Whether it is on top, and within the window, however far everything is scrolled."""
        return self.browser.execute_script(
            "const overhang = document.createElement('div');"  # as a window that has just grown
            "overhang.style = 'position: absolute; top: 100%; width: 1px; height: 300px';"
            "document.querySelector('[data-dock-root]').append(overhang);"
            "document.querySelectorAll('*').forEach(each => each.scrollTop = 1e6);"
            "const box = arguments[0].getBoundingClientRect();"
            "const top = document.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2);"
            "return arguments[0].contains(top);",
            element,
        )


@pytest.mark.graph
def test_the_page_watches_teaches_and_commands_the_robot(address, browser, probe, tmp_path):
    page, file = Page(browser, probe), tmp_path / "a.lib"
    assert probe.count_subscribers("camera/preview/compressed") == 0
    browser.get(address)
    page.shows("beliefs", "uppercut")
    assert all(name in page.text("beliefs") for name in ("jab", HOSTILE, "elbow", "shield", "none"))
    page.shows("timeline", HOSTILE)
    playback = probe.collect(Playback, "playback", qos.LATCHED)
    page.click("Pause")
    probe.wait(lambda: playback and playback[-1].paused, what="the pause")
    page.shows("beliefs", "none100%")  # no belief, and so no ghost, outlasts the frames
    page.enter("Time (s)", "6")
    probe.wait(lambda: abs(playback[-1].position - 6) < 0.05, what="the seek")
    page.click("Play")
    probe.wait(lambda: playback[-1].position > 7.6, what="a jab")
    page.click("Pause")
    probe.wait(lambda: playback[-1].paused, what="the pause")

    page.shows("finished", "Last movement")
    page.click("That was nothing")
    page.shows("status", "learned that it is no primitive")
    page.click("Undo")
    page.shows("status", "undid")
    assert not load_library(file).background

    page.tab("Teach")
    page.shows("state", "Ready")
    page.click("Teach the movement just seen")
    page.shows("replay", "captured example 1 of 1")
    page.shows("state", "Not imitating")
    page.enter("Name", "new")
    page.shows("effect", "a new primitive, new,")
    assert "new" not in load_library(file)
    page.click("Keep")
    page.shows("status", "learned 'new' from 1 example")

    page.tab("Library")
    page.shows("library", "new1")
    page.shows("facts", "Left hand")
    page.choose("Example", "2:")
    page.click("Play example 2")
    page.shows("replay", "jab, example 2")
    page.click("Delete example 2")
    page.shows("library", "jab8")
    page.find("//*[text()='Change limbs, lead or rhythm']").click()
    page.choose("Lead", "Left elbow")
    page.click("Apply")
    page.shows("facts", "Left elbow")
    page.click("Let the examples decide")
    page.shows("facts", "Left hand")
    assert browser.title != "run"
    assert not browser.find_elements(By.CSS_SELECTOR, "img[src=x]")

    camera = probe.create_publisher(CompressedImage, "camera/preview/compressed", qos.LATEST)
    probe.create_publisher(String, "camera/status", qos.LATCHED).publish(String(data="Nobody"))
    Image.new("RGB", (64, 48), "gray").save(jpeg := io.BytesIO(), "JPEG")
    width = "return document.getElementById('camera')?.naturalWidth"
    probe.wait(
        lambda: (
            camera.publish(CompressedImage(format="jpeg", data=jpeg.getvalue()))
            or browser.execute_script(width) == 64
        ),
        what="the picture",
    )
    page.shows("camera-status", "Nobody")
    assert page.in_sight(page.find("//button[normalize-space()='Stop the robot']"))
    assert page.in_sight(page.find("//*[@id='state']"))

    states = probe.collect(JointState, "joint_states", QoSProfile(depth=50_000))
    probe.wait(lambda: states)
    page.tab("Perform")
    page.field("Higher")
    page.click("Perform")
    page.shows("status", "jab: ")
    elbow = states[0].name.index("left_elbow")
    bent = states[0].position[elbow]
    probe.wait(lambda: bent - states[-1].position[elbow] > 1.0, what="the jab, among the states")

    stopped = probe.collect(Bool, "stopped", qos.LATCHED)
    page.click("Stop the robot")
    probe.wait(lambda: stopped and stopped[-1].data, what="the stop")
    page.shows("state", "Stopped")
    page.click("Release the robot")
    probe.wait(lambda: not stopped[-1].data, what="the release")

    watching = browser.current_window_handle
    browser.switch_to.new_window("tab")  # a page that is only left may stay connected in a cache
    browser.switch_to.window(watching)
    browser.close()
    probe.wait(lambda: not camera.get_subscription_count(), what="the camera to be left alone")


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
