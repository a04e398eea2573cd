"""`primitives discover`: a library from recordings that nobody labelled."""

from __future__ import annotations

import math
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitives.cli.batch import SkipBadFlag, read_all
from primitives.cli.reading import reads_recordings
from primitives.output import JsonFlag, print_progress, print_result, progress_bar

if TYPE_CHECKING:
    from primitive_learning.discovery.vocabulary import Discovery
    from primitive_perception.tracking.read_options import ReadOptions


def register(app: typer.Typer) -> None:
    """Add this command to `app`."""
    app.command(
        epilog="Example: primitives discover boxing.amc -o boxing.lib --report boxing.html"
    )(discover)


@reads_recordings
def discover(
    paths: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Recordings, or folders of them.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="LIB", help="The library to write.")
    ],
    clusters: Annotated[
        int | None,
        typer.Option(metavar="K", help="How many primitives. By default the data decides."),
    ] = None,
    tolerance: Annotated[
        float | None,
        typer.Option(metavar="DEG", help="Choose clusters and components for this RMS error."),
    ] = None,
    known: Annotated[
        Path | None,
        typer.Option(metavar="LIB", help="Primitives that guide the search, and are kept."),
    ] = None,
    report: Annotated[
        Path | None, typer.Option(metavar="OUT.html", help="Write a page that shows the evidence.")
    ] = None,
    components: Annotated[
        int | None,
        typer.Option(metavar="F", min=1, help="Eigenmovements kept in the report. Default: 30."),
    ] = None,
    cutoff: Annotated[
        float | None, typer.Option(metavar="HZ", help="Of the low-pass filter. Default: 8.")
    ] = None,
    seed: Annotated[
        int, typer.Option(metavar="S", min=0, max=2**32 - 1, help="Seed of the clustering.")
    ] = 0,
    skip_bad: SkipBadFlag = False,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Make a library from unlabelled recordings.

    Finds whole movements, clusters them, and makes a primitive of each cluster. With --json it
    prints where each primitive occurs.
    """
    from primitive_core.errors import InputError
    from primitive_core.files import check_output, write_atomically
    from primitive_core.library_file import check_library_output
    from primitive_core.vocabulary import open_library
    from primitive_io.readers import find_recordings
    from primitive_io.recording import read_motion
    from primitive_learning.teaching.history import save_change
    from primitive_perception.segmentation.filtering import CUTOFF

    files = find_recordings(paths)
    check_library_output(output, files)
    if report:
        check_output(report, [*files, output])
        if report.suffix.lower() not in (".html", ".htm"):
            raise InputError(f"{report}: the report is a web page, so its name must end in .html")

    motions = read_all(lambda file: read_motion(file, options), files, skip_bad)
    files = list(motions)

    from primitive_learning.discovery import vocabulary  # slow, so the checks come first

    radians = None if tolerance is None else math.radians(tolerance)
    found = vocabulary.discover(
        (motions.pop(file) for file in files),
        clusters=clusters,
        tolerance=radians,
        known=open_library(known) if known else None,
        cutoff=CUTOFF if cutoff is None else cutoff,
        seed=seed,
        progress=progress_bar,
    )
    save_change(found.library, output, "discover")
    if report:
        from primitive_learning.report.page import render_report

        page = render_report(
            found,
            [str(file) for file in files],
            components=components,
            tolerance=radians,
            seed=seed,
            progress=progress_bar,
        )
        write_atomically(report, page.encode(errors="replace"))
    if as_json:
        for number, file in enumerate(files):
            for start, end, name in found.labels(number):
                times = {"start": round(start, 4), "end": round(end, 4)}
                print_result({"file": str(file), "name": name, **times}, "", as_json)
    else:
        print(_summary(found), flush=True)
    print_progress(f"wrote {output}" + (f" and {report}" if report else ""))


def _summary(found: Discovery) -> str:
    from primitive_core.primitive import NONE

    counts = Counter(occurrence.name for occurrence in found.occurrences)
    width = max(map(len, found.library.names))
    lines = [
        f"{each.name:{width}}  {counts[each.name]:4} movement(s) of {each.durations.mean():.1f} s"
        for each in found.library
    ]
    if counts[NONE]:
        lines.append(f"{counts[NONE]} rare movement(s) became background")
    return "\n".join(lines)
