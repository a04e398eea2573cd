"""`primitives inspect`: what a recording or a library holds."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitives.cli.reading import reads_recordings
from primitives.output import JsonFlag, print_result

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions


def register(app: typer.Typer) -> None:
    """Add this command to `app`."""
    app.command(epilog="Example: primitives inspect take.bvh")(inspect)


@reads_recordings
def inspect(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A recording, a bag, a library, or `builtin`.")
    ],
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Show what a recording or a library holds, and what was inferred about it."""
    from primitive_core.library_file import is_library
    from primitive_core.vocabulary import open_library
    from primitives.cli.summary import library_summary, recording_summary

    if is_library(file) or file.suffix == ".lib" or (str(file) == "builtin" and not file.exists()):
        print_result(*library_summary(file, open_library(file)), as_json)
    else:
        from primitive_io.labels import read_labels
        from primitive_io.recording import read_recording

        recording = read_recording(file, options)
        print_result(*recording_summary(recording, read_labels(file, recording.motion)), as_json)
