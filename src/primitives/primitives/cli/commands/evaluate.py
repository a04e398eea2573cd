"""`primitives evaluate`: scores against labels."""

from __future__ import annotations

import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitive_core.errors import InputError
from primitives.cli.batch import SkipBadFlag, each, read_all_labelled
from primitives.cli.reading import reads_recordings
from primitives.cli.recognizing import (
    DecideFlag,
    HistoryFlag,
    LibraryArgument,
    MethodFlag,
    ToleranceFlag,
    open_recognizer,
)
from primitives.output import JsonFlag, print_progress, print_result

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions

_COLUMNS = {  # key: heading, format
    "movements": ("labelled", "d"),
    "hits": ("hits", "d"),
    "false_alarms": ("false", "d"),
    "precision": ("precision", ".2f"),
    "recall": ("recall", ".2f"),
    "f1": ("F1", ".2f"),
    "false_alarms_per_minute": ("false/min", ".2f"),
    "seen": ("seen", ".0%"),
    "calibration_error": ("calibration", ".2f"),
}
_LIVE_ONLY = ("false_alarms_per_minute", "seen")

_log = logging.getLogger(__name__)


def register(app: typer.Typer) -> None:
    """Add this command to `app`."""
    app.command(epilog="Example: primitives evaluate gestures.lib strangers/ --pictures scores")(
        evaluate
    )


@reads_recordings
def evaluate(
    library: LibraryArgument,
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Labelled recordings, or folders.")
    ],
    whole: Annotated[
        bool, typer.Option("--whole", help="Cut out each labelled movement, and only name it.")
    ] = False,
    pictures: Annotated[
        Path | None,
        typer.Option(metavar="FOLDER", help="Write confusion.png and timeline.png there."),
    ] = None,
    method: MethodFlag = "filter",
    tolerance: ToleranceFlag = None,
    history: HistoryFlag = None,
    decide: DecideFlag = "early",
    skip_bad: SkipBadFlag = False,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Score recognition against labels, for each primitive and then for all.

    An event is a hit if its name matches a label not yet hit, and it is decided between the
    label's start and half a second after its end. Every other event is a false alarm.
    """
    from primitive_core.files import check_output, write_atomically
    from primitive_learning.evaluation import scoring

    recognizer = open_recognizer(library, method, tolerance, history, decide)
    if pictures:
        try:
            pictures.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{pictures}: cannot make the folder: {error.strerror}") from None
        for file in ("confusion.png", "timeline.png"):
            check_output(pictures / file, [library, *paths])
    recordings = read_all_labelled(paths, options, skip_bad)
    labelled = {label.name for recording in recordings for label in recording.labels}
    if whole and labelled.isdisjoint(recognizer.library.names):
        raise InputError(f"no movement is labelled {' or '.join(recognizer.library.names)}")
    if unknown := ", ".join(map(repr, sorted(labelled - {*recognizer.library.names}))):
        _log.warning("not in the library, so %s: %s", "left out" if whole else "none", unknown)
    if not whole and all(recording.is_clip and recording.labels for recording in recordings):
        print_progress("scoring clips as streams; --whole would ask only for each clip's name")

    parts = each(
        lambda one: scoring.evaluate(recognizer, [one], whole=whole), recordings, "Scoring"
    )
    scores = replace(parts[0], trials=[trial for part in parts for trial in part.trials])
    keys = [key for key in _COLUMNS if not (whole and key in _LIVE_ONLY)]
    if not as_json:
        print("  ".join(f"{_COLUMNS[key][0]:>5}" for key in keys) + "  name")
    for name in (*scores.names, None):
        summary = scores.summary(None if name is None else [name])
        figures = {key: summary[key] for key in keys}
        print_result({"name": name, **figures}, f"{_row(figures)}  {name or '(all)'}", as_json)

    if pictures:
        from primitive_learning.evaluation.pictures import confusion_picture, timeline_picture

        write_atomically(pictures / "confusion.png", confusion_picture(scores))
        write_atomically(pictures / "timeline.png", timeline_picture(scores))
        print_progress(f"wrote confusion.png and timeline.png in {pictures}")


def _row(figures: Mapping[str, float]) -> str:
    cells = []
    for key, value in figures.items():
        heading, style = _COLUMNS[key]
        cells.append(
            ("-" if math.isnan(value) else format(value, style)).rjust(max(5, len(heading)))
        )
    return "  ".join(cells)
