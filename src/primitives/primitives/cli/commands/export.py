"""`primitives export`: the human movement that a primitive generates, as a file."""

from pathlib import Path
from typing import Annotated

import typer

from primitive_core.errors import InputError
from primitives.cli.flags import LibraryFlag
from primitives.output import JsonFlag, print_result

_DURATIONS = (0.05, 600.0)  # seconds


def register(app: typer.Typer) -> None:
    """Add this command to `app`."""
    app.command(epilog="Example: primitives export hook -o hook.bvh")(export)


def export(
    name: Annotated[str, typer.Argument(metavar="NAME", help="The primitive.")],
    output: Annotated[
        Path,
        typer.Option("--output", "-o", metavar="OUT", help="A .csv of joint angles, or a .bvh."),
    ],
    library: LibraryFlag = None,
    cycles: Annotated[
        int | None, typer.Option(metavar="N", help="Of a rhythmic primitive. Default: as taught.")
    ] = None,
    duration: Annotated[
        float | None, typer.Option(metavar="S", help="Seconds in all. Default: the taught pace.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write a primitive's typical human movement, for other tools."""
    from primitive_core.files import check_output
    from primitive_core.vocabulary import open_library
    from primitive_io.labels import is_label_file

    if output.suffix.lower() == ".bvh":
        from primitive_io.formats.model_bvh import write_bvh as write
    elif output.suffix.lower() == ".csv" and not is_label_file(output):
        from primitive_io.tables.angle_table import write_angle_table as write
    else:
        raise InputError(f"{output}: the name must end in .bvh or .csv, but not .labels.csv")
    if duration is not None and not _DURATIONS[0] <= duration <= _DURATIONS[1]:
        shortest, longest = _DURATIONS
        raise InputError(f"--duration must be from {shortest:g} to {longest:g} s, not {duration:g}")
    check_output(output, [library] if library else [])
    primitive = open_library(library)[name]
    if cycles is not None:
        primitive = primitive.with_cycles(cycles)
    motion = primitive.motion(duration=duration)
    write(output, motion)
    record = {
        "name": primitive.name,
        "output": str(output),
        "frames": len(motion),
        "duration_s": motion.duration,
    }
    print_result(record, f"{output}: {len(motion)} frames, {motion.duration:.2f} s", as_json)
