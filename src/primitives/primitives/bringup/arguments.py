"""The launch files' arguments, and the nodes that their values call for."""

from __future__ import annotations

import logging
import math
import os
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from primitive_control.executive.plan import load_plan
from primitive_control.model.robot import BASES, Robot
from primitive_core.arrays import Array
from primitive_core.errors import InputError, unknown_name
from primitive_core.vocabulary import open_library
from primitive_perception.tracking.camera.device import device_of
from primitive_ros.bag_writer import check_new_bag
from primitives.bringup.installed import (
    RVIZ_PACKAGES,
    can_pause_gazebo,
    missing_for_gazebo,
    missing_packages,
)
from primitives.playback.source import SYNTHETIC
from primitives.robots import find_robot, open_robot
from primitives.runner.graph import NodeSpec, absolute_namespace, describe_graph, read_overrides

LIVE = "live"
_SWITCH = ("true", "false")


class Argument(NamedTuple):
    """`group` is the group of nodes that it concerns, or empty for all."""

    group: str
    default: str
    description: str
    choices: tuple[str, ...] = ()


ARGUMENTS = {
    "source": Argument(
        "source", SYNTHETIC, f"A recording, a video, a bag, camera[:N], {LIVE} or {SYNTHETIC}."
    ),
    "topic": Argument("source", "", "The skeleton's topic, live or in a bag. Empty to find it."),
    "mirrored": Argument("source", "false", "The pictures are mirror images.", _SWITCH),
    "loop": Argument(
        "source", "auto", "Repeat the source. auto repeats the synthetic one.", ("auto", *_SWITCH)
    ),
    "speed": Argument("source", "1.0", "Play the source at this multiple of real time."),
    "library": Argument("", "", "Library file. Empty for the built-in vocabulary."),
    "decide": Argument("perception", "early", "When a movement is announced.", ("early", "end")),
    "simulator": Argument(
        "control",
        "auto",
        "auto takes Gazebo where it is installed. none is for a robot with its own controller.",
        ("auto", "gazebo", "mujoco", "none"),
    ),
    "robot": Argument("control", "humanoid", "humanoid, ares, biped, or a YAML or URDF file."),
    "base": Argument("control", "fixed", "free stands the robot on a floor.", BASES),
    "plan": Argument("control", "imitate", "A shipped plan's name, or a YAML file."),
    "gui": Argument(
        "control", "false", "Show the simulator: Gazebo's window, or else the live view.", _SWITCH
    ),
    "lockstep": Argument(
        "control",
        "auto",
        "Make Gazebo wait for the controllers. auto does, unless its window is open.",
        ("auto", *_SWITCH),
    ),
    "rviz": Argument("", "false", "Start RViz.", _SWITCH),
    "view": Argument("", "false", "Serve the live view for a browser.", _SWITCH),
    "record": Argument("", "", "A new bag folder to record into."),
    "namespace": Argument("", "", "Namespace of every node and topic."),
    "params_file": Argument("", "", "A ROS parameter file with more parameters, by node."),
    "discovery": Argument(
        "", "localhost", "How far DDS looks for nodes.", ("localhost", "subnet", "system_default")
    ),
}


@dataclass(frozen=True)
class Launch:
    """What to launch. `robot`, and the `posture` that it starts in, are None without control."""

    nodes: list[NodeSpec]
    simulator: str
    robot: Robot | None
    posture: Array | None
    gui: bool
    lockstep: bool
    rviz: bool
    namespace: str
    discovery: str


def arguments_of(groups: Collection[str]) -> dict[str, Argument]:
    """The arguments of one launch file.

    Args:
        groups: The groups of config/graph.yaml that it starts.
    """
    return {name: a for name, a in ARGUMENTS.items() if not a.group or a.group in groups}


def read_launch(groups: Collection[str], given: Mapping[str, str]) -> Launch:
    """Check everything that can be checked before a process starts.

    Args:
        groups: The groups of config/graph.yaml to start.
        given: The user's arguments. The others take their defaults.
    """
    values = {name: _value(name, given) for name in ARGUMENTS}
    control = "control" in groups
    simulator = _simulator(values["simulator"]) if control else "none"
    robot = find_robot(values["robot"], base=values["base"])
    rviz, gui = values["rviz"] == "true", values["gui"] == "true"
    if rviz and (missing := missing_packages(RVIZ_PACKAGES)):
        raise InputError(f"rviz:=true needs what is not installed: {', '.join(missing)}")
    library, record = _path(values["library"]), _path(values["record"])
    plan = _path(values["plan"]) if values["plan"].startswith("~") else values["plan"]
    primitives = open_library(library)
    checked_plan = load_plan(plan, primitives)
    if record:
        check_new_bag(record)

    source = _source(values["source"])
    overrides = read_overrides(_path(values["params_file"])) if values["params_file"] else {}
    loop = values["loop"] == "true" or (values["loop"], source) == ("auto", SYNTHETIC)
    playing = {"loop": loop, "speed": _speed(values["speed"])}
    overrides["player"] = playing | overrides.get("player", {})
    for reader in ("player", "camera") * (values["mirrored"] == "true"):
        overrides[reader] = {"mirrored": True} | overrides.get(reader, {})
    # In lockstep, the pause button of Gazebo's window would be overruled.
    lockstep = simulator == "gazebo" and values["lockstep"] in ("true", "" if gui else "auto")
    if lockstep and not can_pause_gazebo():
        logging.getLogger(__name__).warning(
            "ros_gz_interfaces cannot be imported, so Gazebo will not wait for the controllers; "
            "on a busy machine the robot will then miss its path"
        )
        lockstep = False
    settings = {
        "library": library,
        "source": "" if source == LIVE else source,
        "topic": values["topic"],
        "decide": values["decide"],
        "robot": robot,
        "base": values["base"],
        "plan": plan,
        "simulator": simulator,
        # Control runs on the stamps of joint_states. Gazebo's 1 kHz /clock would only delay it.
        "sim_time": simulator == "mujoco",
        "lockstep": lockstep,
        "record": record,
        "view": values["view"] == "true" or (gui and simulator != "gazebo"),
        "markers": rviz,
    }
    model = open_robot(values["robot"], base=values["base"]) if control else None
    return Launch(
        describe_graph(settings, [*groups, "observers"], overrides),
        simulator,
        model,
        checked_plan.posture(model, primitives).pose if model else None,
        gui,
        lockstep,
        rviz,
        absolute_namespace(values["namespace"]),
        values["discovery"].upper(),
    )


def _value(name: str, given: Mapping[str, str]) -> str:
    argument = ARGUMENTS[name]
    value = given.get(name, argument.default)
    if argument.choices and value.lower() not in argument.choices:
        raise unknown_name(f"value of {name}", value, argument.choices)
    return value.lower() if argument.choices else value


def _path(value: str) -> str:
    """A shell leaves the `~` of `library:=~/strikes.lib` as it is."""
    return value and str(Path(os.path.expanduser(value)).absolute())  # noqa: PTH111


def _source(value: str) -> str:
    if value in (LIVE, SYNTHETIC) or device_of(value):
        return value
    if not os.path.lexists(_path(value)):
        raise InputError(f"{value}: no such file; or use {LIVE}, camera or {SYNTHETIC}")
    return _path(value)


def _simulator(wanted: str) -> str:
    if wanted not in ("auto", "gazebo"):
        return wanted
    missing = missing_for_gazebo()
    if missing and wanted == "gazebo":
        raise InputError(f"simulator:=gazebo needs what is not installed: {', '.join(missing)}")
    return "mujoco" if missing else "gazebo"


def _speed(text: str) -> float:
    try:
        speed = float(text)
    except ValueError:
        speed = math.nan
    if not 0.01 <= speed <= 100:
        raise InputError(f"speed must be a number from 0.01 to 100, not {text!r}")
    return speed
