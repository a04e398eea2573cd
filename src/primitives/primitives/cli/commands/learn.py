"""`primitives learn`: a library from labelled examples."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitives.cli.batch import SkipBadFlag, each, read_all_labelled
from primitives.cli.reading import reads_recordings
from primitives.output import JsonFlag, print_progress, print_result

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions


def register(app: typer.Typer) -> None:
    """Add this command to `app`."""
    app.command(epilog="Example: primitives learn recordings/ --only wave,clap -o gestures.lib")(
        learn
    )


@reads_recordings
def learn(
    paths: Annotated[
        list[Path], typer.Argument(metavar="PATH...", help="Recordings, or folders of them.")
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="LIB", help="The library to write.")
    ],
    only: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="Learn these labels; the others are examples of none."),
    ] = None,
    shots: Annotated[
        int | None, typer.Option(metavar="N", min=1, help="Draw N examples of each label.")
    ] = None,
    seed: Annotated[int, typer.Option(metavar="S", min=0, help="Seed of that draw.")] = 0,
    skip_bad: SkipBadFlag = False,
    as_json: JsonFlag = False,
    *,
    options: ReadOptions,
) -> None:
    """Make a library from labelled examples.

    Labels come from NAME.labels.csv beside a recording, or else from the name of its folder.
    If the wrong limbs are found, set them with `primitives override`.
    """
    from primitive_core.library_file import check_library_output
    from primitive_learning.teaching.history import save_change
    from primitive_learning.training.examples import learn_library
    from primitive_learning.training.labelled import gather_examples
    from primitive_learning.training.review import review
    from primitives.cli.summary import movement_record

    check_library_output(output, paths)
    names = None if only is None else [name.strip() for name in only.split(",")]
    recordings = read_all_labelled(paths, options, skip_bad)
    examples, none = gather_examples(recordings, names, shots, seed)
    library = learn_library(examples, none, each=partial(each, title="Learning"))
    save_change(library, output, "learn")
    for primitive in library:
        record = {
            "name": primitive.name,
            "examples": len(primitive.durations),
            "duration_s": round(float(primitive.durations.mean()), 3),
            "effector": primitive.effector,
            **movement_record(primitive),
        }
        text = "{name}: {examples} example(s), {duration_s:.2f} s, ".format(**record)
        print_result(record, text + primitive.describe(), as_json)
    for warning in review(library, examples, recordings):
        print_progress(f"warning: {warning}")
    background = sum(stretch.duration for stretch in library.background)
    print_progress(f"wrote {output}, with {background:.0f} s of movement that is none of these")
