"""Flags that the commands which start the graph have in common."""

from pathlib import Path
from typing import Annotated

import typer

LibraryFlag = Annotated[
    str | None, typer.Option(metavar="LIB", help="By default, the built-in vocabulary.")
]
RobotFlag = Annotated[
    str,
    typer.Option(
        metavar="R",
        help="humanoid, ares, biped, or a YAML or URDF file. With a free base, humanoid is biped.",
    ),
]
BaseFlag = Annotated[
    str, typer.Option(metavar="fixed|free", help="Bolt the pelvis in the air, or stand on a floor.")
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
