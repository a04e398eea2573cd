"""The node graph of config/graph.yaml, for `primitives run` and the launch files alike."""

from __future__ import annotations

import os
import re
import tempfile
import uuid
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from primitive_core.errors import InputError, unknown_name
from primitive_core.files import PathLike
from primitive_core.yaml_file import read_yaml
from primitive_perception.tracking.camera.device import device_of
from primitives.share import share_folder

_HIGHEST_DOMAIN = 232


@dataclass(frozen=True)
class NodeSpec:
    """One node to start. Its executable, and its module in `package.nodes`, bear its name."""

    name: str
    package: str
    parameters: dict[str, Any]
    nice: int = 0
    process: str = ""  # a module in `package.nodes` that runs it together with other nodes

    @property
    def restarts(self) -> int:
        """How often in a row to start it again if it dies.

        The player would replay its recording, and the recorder would find its bag taken.
        """
        return 0 if self.name in ("player", "recorder") else 3


def describe_graph(
    settings: Mapping[str, Any],
    only: Collection[str] | None = None,
    overrides: Mapping[str, Mapping[str, Any]] | None = None,
) -> list[NodeSpec]:
    """The nodes that these settings call for.

    Args:
        settings: Values for the graph's `settings`. None leaves the default.
        only: Names of groups or nodes to keep. By default, all.
        overrides: More parameters, by the name of the node.
    """
    graph = read_yaml(share_folder() / "config/graph.yaml")
    for given, known, kind in (
        (settings, graph["settings"], "setting"),
        (overrides or {}, graph["nodes"], "node"),
    ):
        for name in given:
            if name not in known:
                raise unknown_name(kind, name, known)
    values = graph["settings"] | {k: _plain(v) for k, v in settings.items() if v is not None}
    device = values["device"] = device_of(values["source"])
    values["pictures"] = bool(device or (values["topic"] and not values["source"]))
    values["bookmark"] = str(Path(tempfile.gettempdir(), f"primitives-{uuid.uuid4().hex}"))
    chosen = {
        name: node
        for name, node in graph["nodes"].items()
        if not (device and name == "player")
        if (only is None or name in only or node["group"] in only) and _holds(node, values)
    }

    def fill(name: str, value: Any) -> Any:
        if value == "$others":
            return [other for other in chosen if other != name]
        return values[value[1:]] if isinstance(value, str) and value.startswith("$") else value

    specs = []
    for name, node in chosen.items():
        filled = {key: fill(name, value) for key, value in node.get("parameters", {}).items()}
        parameters = {key: value for key, value in filled.items() if value not in ("", [])}
        parameters |= (overrides or {}).get(name, {})
        specs.append(
            NodeSpec(
                name, node["package"], parameters, node.get("nice", 0), node.get("process", "")
            )
        )
    return specs


def read_overrides(path: PathLike) -> dict[str, dict[str, Any]]:
    """Read parameters by node.

    Args:
        path: A ROS parameter file (`node: {ros__parameters: {...}}`).
    """
    overrides = {}
    for node, entry in read_yaml(path).items():
        parameters = entry.get("ros__parameters") if isinstance(entry, dict) else None
        if not isinstance(parameters, dict):
            raise InputError(f"{path}: under {node!r}, expected 'ros__parameters:' and its values")
        overrides[str(node).rpartition("/")[2]] = parameters
    return overrides


def absolute_namespace(text: str) -> str:
    """Check a namespace, and give it one leading slash.

    Args:
        text: As the user wrote it. Empty for the root.
    """
    if not re.fullmatch(r"(/[A-Za-z_]\w*)+|/", namespace := "/" + text.strip("/"), re.ASCII):
        raise InputError(f"{text!r} is no ROS namespace: use letters, digits and _, as in lab_1")
    return namespace


def check_domain() -> int:
    """The DDS domain that the nodes will be in. Raises InputError if ROS_DOMAIN_ID names none."""
    domain = os.environ.get("ROS_DOMAIN_ID") or "0"
    if not (domain.isdecimal() and int(domain) <= _HIGHEST_DOMAIN):
        raise InputError(f"ROS_DOMAIN_ID is {domain!r}; it must be from 0 to {_HIGHEST_DOMAIN}")
    return int(domain)


def _plain(value: Any) -> Any:
    return str(value) if hasattr(value, "__fspath__") else value


def _holds(node: Mapping[str, Any], values: Mapping[str, Any]) -> bool:
    setting, compares, wanted = node.get("when", "").partition("=")
    return not setting or (values[setting] == wanted if compares else bool(values[setting]))
