"""`primitives recognize`: the movements in recordings."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitive_core.errors import naming
from primitives.cli.reading import reads_recordings
from primitives.cli.recognizing import (
    HistoryFlag,
    LibraryArgument,
    MethodFlag,
    ToleranceFlag,
    open_recognizer,
)
from primitives.output import JsonFlag, print_progress, print_recognition, print_result

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions


def register(app: typer.Typer) -> None:
    """Add this command to `app`."""
    app.command(epilog="Example: primitives recognize gestures.lib recording.csv")(recognize)


@reads_recordings
def recognize(
    library: LibraryArgument,
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Recordings, or folders of them.")
    ],
    whole: Annotated[
        bool, typer.Option("--whole", help="Each file is one movement: give its best name.")
    ] = False,
    method: MethodFlag = "filter",
    tolerance: ToleranceFlag = None,
    history: HistoryFlag = None,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Find the movements in recordings, frame by frame, as the live node would."""
    from primitive_io.readers import find_recordings
    from primitive_io.recording import read_motion

    recognizer = open_recognizer(library, method, tolerance, history)
    for file in find_recordings(files):
        motion = read_motion(file, options)
        if whole:
            with naming(file):
                name, confidence = recognizer.classify(motion)
            record = {"file": str(file), "name": name, "confidence": confidence}
            print_result(record, f"{file}: {name}, confidence {confidence:.2f}", as_json)
        elif events := recognizer.recognize(motion):
            for event in events:
                times = event.start, event.end, event.decided_at
                print_recognition(str(file), event.name, *times, event.confidence, as_json)
        else:
            print_progress(f"{file}: no known movement")
