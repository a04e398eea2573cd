"""`primitives recognize`: the movements in recordings."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from primitive_core.errors import InputError, naming
from primitives.cli.batch import listed, prepare, try_each
from primitives.cli.reading import reads_recordings
from primitives.cli.recognizing import (
    DecideFlag,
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
    decide: DecideFlag = "early",
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Find the movements in recordings, frame by frame, as the live node would.

    Files that cannot be read are listed at the end, and the exit code is then 2.
    """
    from primitive_io.readers import find_recordings
    from primitive_io.recording import read_motion

    recognizer = open_recognizer(library, method, tolerance, history, decide)

    def answer(file: Path) -> Any:
        motion = read_motion(file, options)
        with naming(file):
            return recognizer.classify(motion) if whole else recognizer.recognize(motion)

    files, errors = find_recordings(files), []
    prepare(files)
    for file, result in zip(files, try_each(answer, files, "Recognising"), strict=True):
        if isinstance(result, InputError):
            errors.append(result)
        elif whole:
            name, confidence = result
            record = {"file": str(file), "name": name, "confidence": confidence}
            print_result(record, f"{file}: {name}, confidence {confidence:.2f}", as_json)
        elif result:
            for event in result:
                times = event.start, event.end, event.decided_at
                print_recognition(str(file), event.name, *times, event.confidence, as_json)
        else:
            print_progress(f"{file}: no known movement")
    if errors:
        raise listed(errors, len(files))
