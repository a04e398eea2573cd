"""`primitives undo`: taking back a change to a library."""

from pathlib import Path
from typing import Annotated

import typer

from primitives.output import print_progress


def register(app: typer.Typer) -> None:
    """Add the command to `app`."""

    @app.command(epilog="Example: primitives undo gestures.lib")
    def undo(
        library: Annotated[Path, typer.Argument(metavar="LIB", help="The library.")],
        redo: Annotated[
            bool, typer.Option("--redo", help="Make again the change that was last undone.")
        ] = False,
        listing: Annotated[
            bool, typer.Option("--list", help="Only list the changes, the next one first.")
        ] = False,
    ) -> None:
        """Take back the last change to a library.

        That may be a lesson, a correction, an edit, or a command that replaced the file. Run it
        again to go further back.
        """
        from primitive_core.library_file import check_library_output, load_library
        from primitive_learning.teaching import history

        changes = history.changes(library)[redo]
        if not changes:
            load_library(library)  # a wrong path should be reported as one
        if listing:
            for change in changes:
                print(change)
            if not changes:
                print_progress(f"{library}: there is nothing to {'redo' if redo else 'undo'}")
            return
        check_library_output(library)
        done = f"redid: {history.redo(library)}" if redo else f"undid: {history.undo(library)}"
        print_progress(f"{done}\nwrote {library}: {', '.join(load_library(library).names)}")
