"""The checks of `primitives doctor`."""

import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from primitive_core.errors import InputError
from primitives.share import installed_version

OK, OPTIONAL, BROKEN = "ok", "optional", "broken"

_LIBRARIES = (
    *("numpy", "scipy", "sklearn", "matplotlib", "PIL", "yaml", "rich", "mujoco", "trimesh"),
    *("xacro", "rosbags", "mcap", "lz4", "zstandard", "viser", "websockets", "imageio_ffmpeg"),
    *("av", "ai_edge_litert"),
)
_DRIVERS = {"ZED": "zed_msgs", "mocap4ros2": "mocap4r2_msgs", "Xsens": "xsens_mvn_msgs"}
_COLCON = "use the colcon install of docs/launch.md"
_REINSTALL = (
    "run `pip install .` again; or for a colcon install, source ROS 2, then run `rosdep install`, "
    "`pip install -r packaging/requirements-ros.txt` and `colcon build` as docs/launch.md says"
)


class Finding(NamedTuple):
    """One line of the report.

    Attributes:
        check: What was looked at.
        status: `OK`; `OPTIONAL` if only that feature is lacking; or `BROKEN`.
        found: What is there.
        cure: What to do about it. Empty if the status is `OK`.
    """

    check: str
    status: str
    found: str
    cure: str = ""


def examine() -> Iterator[Finding]:
    """Run every check, and yield each finding as soon as it is known."""
    python = f"Python {platform.python_version()} in {sys.prefix}"
    yield Finding("primitives", OK, f"{installed_version()}, on {python}")
    yield _libraries()
    works, found = _try("compiler")
    yield _finding("Numba", works, found, _REINSTALL, BROKEN)
    yield from _ros()
    yield from _desktop()
    yield from _trackers()
    permitted, _ = _try("priority")
    yield _finding(
        "Real-time priority",
        permitted,
        "permitted" if permitted else "not permitted, so other programs can delay the nodes",
        "give your user an rtprio limit of 20 or more in /etc/security/limits.conf",
    )
    cores, load = len(os.sched_getaffinity(0)), os.getloadavg()[0]
    cure = "the graph needs two free cores to keep real time; close other programs"
    yield _finding("Processor", cores - load >= 1, f"{cores} cores, load {load:.1f}", cure)


def _libraries() -> Finding:
    lines = _start("imports", *_LIBRARIES).communicate()[0].splitlines()
    results = {name: result for name, _, result in (line.partition(" ") for line in lines)}
    failed = [
        f"{name} ({results.get(name, '- not reached, after a crash')[2:]})"
        for name in _LIBRARIES
        if not results.get(name, "").startswith("+")
    ]
    if failed:
        return Finding("Libraries", BROKEN, f"cannot import {', '.join(failed)}", _REINSTALL)
    versions = (f"{name} {results[name][2:]}" for name in ("numpy", "scipy", "mujoco"))
    return Finding("Libraries", OK, f"all import; {', '.join(versions)}")


def _ros() -> Iterator[Finding]:
    from primitives.runner.graph import check_domain

    try:
        domain = check_domain()
    except InputError as error:
        yield Finding("ROS 2", BROKEN, str(error), "set ROS_DOMAIN_ID to such a number")
        return
    topic = f"/primitives_doctor_{os.getpid()}"
    with _start("exchange", "send", topic) as sender:
        try:
            works, found = _try("exchange", "receive", topic)
        finally:
            sender.kill()
    blocked = "let UDP pass on the loopback interface, and check any Fast DDS profile of yours"
    yield _finding("ROS 2", works, found, blocked if "no message" in found else _REINSTALL, BROKEN)
    if sourced := os.environ.get("PRIMITIVES_ROS_SET_ASIDE"):
        found = f"{sourced.split(os.pathsep)[0]} is set aside, for this install's own ROS 2"
        yield Finding("Sourced ROS 2", OK, found)
    reach = os.environ.get("ROS_AUTOMATIC_DISCOVERY_RANGE", "LOCALHOST")
    yield _finding(
        "Discovery",
        reach == "LOCALHOST",
        f"{reach}, in domain {domain}",
        "unless you work on two hosts, export ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST",
    )


def _desktop() -> Iterator[Finding]:
    if not (shutil.which("ros2") and find_spec("launch_ros")) or (
        "PRIMITIVES_ROS_SET_ASIDE" in os.environ or not find_spec("ament_index_python")
    ):
        found = "not available to this install; `primitives run` starts the same graph with MuJoCo"
        yield Finding("ros2 launch, Gazebo, RViz", OPTIONAL, found, _COLCON)
        return
    from primitives.bringup import installed

    yield Finding("ros2 launch", OK, str(shutil.which("ros2")))
    for name, missing, found in (
        ("Gazebo", installed.missing_for_gazebo(), f"gz sim {installed.gazebo_version()}"),
        ("RViz", installed.missing_packages(installed.RVIZ_PACKAGES), "installed"),
    ):
        found = f"lacks {', '.join(missing)}" if missing else found
        yield _finding(name, not missing, found, "rosdep install -y --from-paths src --ignore-src")


def _trackers() -> Iterator[Finding]:
    lacking = [
        f"{name} ({package})" for name, package in _DRIVERS.items() if not find_spec(package)
    ]
    yield _finding(
        "Trackers' own messages",
        not lacking,
        f"from bags only: {', '.join(lacking)}" if lacking else "all installed",
        f"to follow one live, {_COLCON}, and source its driver's workspace",
    )
    cameras = sorted(map(str, Path("/dev").glob("video*")))
    usable = [camera for camera in cameras if os.access(camera, os.R_OK | os.W_OK)]
    found = ", ".join(usable) or ("no permission" if cameras else "none")
    cure = "join the group `video`" if cameras else "connect one, for `--source camera`"
    yield _finding("Camera", bool(usable), found, cure)
    fetched, _ = _try("pose_model")
    cure = "read a video once with a network, which fetches it; or see docs/camera.md"
    yield _finding("Pose model", fetched, "present" if fetched else "not fetched yet", cure)


def _finding(check: str, good: bool, found: str, cure: str, otherwise: str = OPTIONAL) -> Finding:
    return Finding(check, OK, found) if good else Finding(check, otherwise, found, cure)


def _start(*trial: str) -> subprocess.Popen[str]:
    command = [sys.executable, "-m", "primitives.doctor.trials", *trial]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def _try(*trial: str) -> tuple[bool, str]:
    """Whether it worked, and the last line that it printed."""
    process = _start(*trial)
    output, errors = process.communicate()
    if process.returncode < 0:
        return False, f"crashed with signal {-process.returncode}"
    lines = (errors if process.returncode else output).strip().splitlines()
    return not process.returncode, lines[-1] if lines else ""
