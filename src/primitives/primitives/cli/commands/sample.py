"""`primitives sample`: synthetic recordings to try the other commands on."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitives.output import print_progress

if TYPE_CHECKING:
    from primitive_core.motion import Points

_TAUGHT = ("jab", "uppercut", "wave")
_SESSION = ("wave", "jab", "bow", "uppercut", "jab")
_CLIPS = 3


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: primitives sample tutorial")(sample)


def sample(
    folder: Annotated[Path, typer.Argument(metavar="FOLDER", help="A new or empty folder.")],
) -> None:
    """Write synthetic recordings: three clips each of three movements, and a labelled session."""
    from primitive_core.errors import InputError
    from primitive_core.files import write_atomically
    from primitive_core.performer import synthetic_performance
    from primitive_core.vocabulary import builtin_library

    library = builtin_library()
    try:
        if folder.exists() and any(folder.iterdir()):
            raise InputError(
                f"{folder}: it is not empty, and nothing is overwritten; name a new one"
            )
        for name in _TAUGHT:
            (folder / "clips" / name).mkdir(parents=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot write: {error.strerror}") from None
    for name in _TAUGHT:
        for seed in range(1, _CLIPS + 1):
            points, _ = synthetic_performance(library, [name], seed=seed, rate=30)
            write_atomically(folder / "clips" / name / f"{seed}.csv", _table(points))
    points, labels = synthetic_performance(library, _SESSION, seed=_CLIPS + 1, rate=30)
    rows = "".join(f"{start:.3f},{end:.3f},{name}\n" for start, end, name in labels)
    write_atomically(folder / "session.csv", _table(points))
    write_atomically(folder / "session.labels.csv", f"start,end,label\n{rows}".encode())
    print_progress(f"wrote synthetic recordings: {folder / 'clips'} and {folder / 'session.csv'}")


def _table(points: Points) -> bytes:
    rows = [["time", *(f"{name}_{axis}" for name in points.names for axis in "xyz")]]
    for time, positions in zip(points.times, points.positions, strict=True):
        rows.append([f"{value:.4f}" for value in (time, *positions.ravel())])
    return "".join(",".join(row) + "\n" for row in rows).encode()
