"""`primitives recognize`: the movements in recordings."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitives.output import JsonFlag, print_progress, print_result
from primitives.reading import reads_recordings

if TYPE_CHECKING:
    from primitive_perception.recordings import ReadOptions


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: primitives recognize gestures.lib session.csv")(recognize)


@reads_recordings
def recognize(
    library: Annotated[str, typer.Argument(metavar="LIB", help="A library, or `builtin`.")],
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Recordings, or folders of them.")
    ],
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Find the movements in recordings, frame by frame, as the live node would."""
    from primitive_core.vocabulary import open_library
    from primitive_perception.recognition import Recognizer
    from primitive_perception.recordings import find_recordings, read_motion

    recognizer = Recognizer(open_library(library))
    for file in find_recordings(files):
        events = recognizer.recognize(read_motion(file, options))
        for event in events:
            record = {"file": str(file), "name": event.name} | {
                key: getattr(event, key) for key in ("start", "end", "decided_at", "confidence")
            }
            text = (
                "{file}: {name} from {start:.2f} to {end:.2f} s, "
                "decided at {decided_at:.2f} s, confidence {confidence:.2f}"
            )
            print_result(record, text.format(**record), as_json)
        if not events:
            print_progress(f"{file}: no known movement")
