"""Where the `config` and `launch` folders are."""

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
