"""`primitives rename`, `merge` and `drop`: tidying a library."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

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


def rename(
    library: Source,
    old: Annotated[str, typer.Argument(metavar="OLD", help="The primitive's name.")],
    new: Annotated[str, typer.Argument(metavar="NEW", help="Its new name.")],
    output: Output = None,
) -> None:
    """Give a primitive another name."""
    from primitive_learning.training import editing

    _edit(library, output, lambda source: editing.rename(source, old, new))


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
    _edit(library, output, lambda source: editing.merge(source, names, name))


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

    _edit(library, output, lambda source: editing.drop(source, names, as_background))


def _edit(source: Path, output: Path | None, change: Callable[[Library], Library]) -> None:
    from primitive_core.errors import InputError, naming
    from primitive_core.library_file import check_library_output, save_library
    from primitive_core.vocabulary import builtin_library, open_library

    library = open_library(source)
    if output is None and library is builtin_library():
        raise InputError("the built-in library has no file to change; say where to write with -o")
    check_library_output(output or source)
    with naming(source):
        changed = change(library)
    save_library(changed, output or source)
    print_progress(f"wrote {output or source}: {', '.join(changed.names)}")
