"""`primitives run`: the live graph."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitives.cli.flags import (
    BaseFlag,
    LibraryFlag,
    PlanFlag,
    RecordFlag,
    RobotFlag,
    VideoFlag,
    ViewFlag,
)
from primitives.cli.reading import reads_recordings
from primitives.cli.recognizing import DecideFlag
from primitives.output import JsonFlag
from primitives.runner import forking

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: primitives run --library my.lib --source take.bvh --view")(run)


@reads_recordings
def run(
    library: LibraryFlag = None,
    source: Annotated[
        str | None,
        typer.Option(
            metavar="FILE",
            help="A recording, a video, a bag, or camera[:N]. By default, a live tracker.",
        ),
    ] = None,
    robot: RobotFlag = "humanoid",
    plan: PlanFlag = "imitate",
    record: RecordFlag = None,
    video: VideoFlag = None,
    view: ViewFlag = False,
    namespace: Annotated[
        str | None, typer.Option(metavar="NAME", help="For a second person and robot.")
    ] = None,
    params_file: Annotated[
        Path | None, typer.Option(metavar="YAML", help="A ROS parameter file for the nodes.")
    ] = None,
    as_json: JsonFlag = False,
    base: BaseFlag = "fixed",
    decide: DecideFlag = "early",
    *,
    options: ReadOptions,
) -> None:
    """Run the ROS 2 graph. With --source it ends after the recording and the last movement."""
    forking.prepare()
    from primitives.runner.running import Run

    Run(
        library=library or "",
        source=source or "",
        robot=robot,
        plan=plan,
        record=record,
        video=video,
        view=view,
        namespace=namespace or "",
        parameters=params_file,
        options=options,
        as_json=as_json,
        base=base,
        decide=decide,
    ).execute()
