"""Flags that the commands which start the graph have in common."""

from pathlib import Path
from typing import Annotated

import typer

LibraryFlag = Annotated[
    str | None, typer.Option(metavar="LIB", help="By default, the built-in vocabulary.")
]
RobotFlag = Annotated[
    str, typer.Option(metavar="R", help="humanoid, ares, or a robot's YAML or URDF file.")
]
PlanFlag = Annotated[
    str, typer.Option(metavar="P", help="imitate, mirror, follow, spar, sequence, or a YAML file.")
]
RecordFlag = Annotated[
    Path | None, typer.Option(metavar="BAG", help="Write the topics to a new rosbag2.")
]
VideoFlag = Annotated[
    Path | None, typer.Option(metavar="FILE", help="Save a film of it, as .gif or .mp4.")
]
ViewFlag = Annotated[
    bool, typer.Option("--view", help="Serve the live 3D view, on this machine only.")
]
