"""`primitives rename`, `merge`, `drop` and `override`: tidying a library."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitive_core.errors import InputError, naming
from primitives.output import print_progress

if TYPE_CHECKING:
    from primitive_core.library import Library

Source = Annotated[Path, typer.Argument(metavar="LIB", help="The library.")]
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="LIB", help="Write here, and leave LIB as it is."),
]


def register(app: typer.Typer) -> None:
    """Add the commands.

    Args:
        app: The `primitives` program.
    """
    app.command(epilog="Example: primitives rename boxing.lib left_hand_forward jab")(rename)
    app.command(epilog="Example: primitives merge boxing.lib jab jab_2 --into jab")(merge)
    app.command(epilog="Example: primitives drop boxing.lib trunk_back --as-background")(drop)
    app.command(
        epilog="Example: primitives override my.lib squat --moves left_leg,right_leg,waist"
    )(override)


def rename(
    library: Source,
    old: Annotated[str, typer.Argument(metavar="OLD", help="The primitive's name.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Its new name.")],
    output: Output = None,
) -> None:
    """Give a primitive another name."""
    from primitive_learning.training import editing

    what = f"rename {old!r} to {new!r}"
    _edit(library, output, what, lambda source: editing.rename(source, old, new))


def merge(
    library: Source,
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="The primitives to join.")],
    into: Annotated[
        str | None, typer.Option(metavar="NAME", help="The result's name. Default: the first.")
    ] = None,
    output: Output = None,
) -> None:
    """Make one primitive of several, with the exemplars of them all."""
    from primitive_learning.training import editing

    name = names[0] if into is None else into
    what = f"merge into {name!r}"
    _edit(library, output, what, lambda source: editing.merge(source, names, name))


def drop(
    library: Source,
    names: Annotated[list[str], typer.Argument(metavar="NAME...", help="The primitives to drop.")],
    as_background: Annotated[
        bool, typer.Option("--as-background", help="Keep them as examples of no primitive.")
    ] = False,
    output: Output = None,
) -> None:
    """Take primitives out of a library."""
    from primitive_learning.training import editing

    what = f"drop {', '.join(map(repr, names))}"
    _edit(library, output, what, lambda source: editing.drop(source, names, as_background))


def override(
    library: Source,
    name: Annotated[str, typer.Argument(metavar="NAME", help="The primitive.")],
    moves: Annotated[
        str | None,
        typer.Option(
            metavar="A,B",
            help="The parts that matter: waist, neck, left_arm, right_arm, left_leg, right_leg.",
        ),
    ] = None,
    led_by: Annotated[
        str | None,
        typer.Option(
            metavar="LANDMARK", help="head, or a hand, elbow, knee or ankle, such as left_hand."
        ),
    ] = None,
    rhythmic: Annotated[
        bool | None, typer.Option("--rhythmic/--not-rhythmic", help="Whether it has cycles.")
    ] = None,
    reset: Annotated[
        bool, typer.Option("--reset", help="Forget earlier choices, and let the examples decide.")
    ] = False,
    output: Output = None,
) -> None:
    """Say which parts of the body a primitive moves, what leads it, or whether it is rhythmic.

    The choices are stored in the library, and hold when examples are added.
    """
    if (moves, led_by, rhythmic, reset) == (None, None, None, False):
        raise InputError("give --moves, --led-by, --rhythmic, --not-rhythmic or --reset")
    from primitive_learning.training import editing

    parts = None if moves is None else [part.strip() for part in moves.split(",")]
    changed = _edit(
        library,
        output,
        f"override {name!r}",
        lambda source: editing.override(
            source, name, moves=parts, led_by=led_by, rhythmic=rhythmic, reset=reset
        ),
    )
    print(f"{name}: {changed[name].describe()}")


def _edit(
    source: Path, output: Path | None, what: str, change: Callable[[Library], Library]
) -> Library:
    from primitive_core.library_file import check_library_output
    from primitive_core.vocabulary import builtin_library, open_library
    from primitive_learning.teaching.history import save_change

    library = open_library(source)
    if output is None and library is builtin_library():
        raise InputError("the built-in library has no file to change; say where to write with -o")
    check_library_output(output or source)
    with naming(source):
        changed = change(library)
    save_change(changed, output or source, what)
    print_progress(f"wrote {output or source}: {', '.join(changed.names)}")
    return changed
