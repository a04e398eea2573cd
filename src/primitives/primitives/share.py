"""This installation: its version, and where its `config` and `launch` folders are."""

from functools import cache
from pathlib import Path


@cache
def share_folder() -> Path:
    """The checkout if running from one, and otherwise `share/primitives` of this installation."""
    for parent in Path(__file__).resolve().parents:
        for folder in (parent, parent / "share/primitives"):
            if (folder / "config/graph.yaml").is_file():
                return folder
    raise FileNotFoundError("share/primitives/config/graph.yaml is missing; reinstall primitives")


def installed_version() -> str:
    """The version in the package's manifest, which pip and colcon both install."""
    from xml.etree import ElementTree

    manifests = (share_folder() / name for name in ("package.xml", "src/primitives/package.xml"))
    return ElementTree.parse(next(filter(Path.is_file, manifests))).findtext("version", "")
