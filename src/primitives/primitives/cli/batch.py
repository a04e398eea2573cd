"""Working through many files: progress, repeated warnings, and files that cannot be read."""

from __future__ import annotations

import logging
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitive_core.errors import InputError
from primitives.cli.parallel import Item, Result, outcomes
from primitives.output import progress_bar

if TYPE_CHECKING:
    from primitive_learning.training.labelled import Labelled
    from primitive_perception.tracking.read_options import ReadOptions

SkipBadFlag = Annotated[
    bool, typer.Option("--skip-bad", help="Go on without the files that cannot be read.")
]

_MOST_REPEATS = 3  # of one warning about different files

_log = logging.getLogger(__name__)


def try_each(
    work: Callable[[Item], Result], items: Sequence[Item], title: str
) -> Iterator[Result | InputError]:
    """The result or the error for each item, in order, with progress and on all cores.

    Args:
        work: As for `parallel.outcomes`.
        items: What to call it with.
        title: The words before the progress bar.
    """
    repeats: Counter[str] = Counter()
    for item, outcome in zip(progress_bar(items, title), outcomes(work, items), strict=True):
        for warning in outcome.warnings:
            cause = warning.removeprefix(f"{item}: ") if isinstance(item, Path) else warning
            repeats[cause] += 1
            if repeats[cause] <= _MOST_REPEATS:
                _log.warning("%s", warning)
        yield outcome.result
    for cause, count in repeats.items():
        if count > _MOST_REPEATS:
            _log.warning("%d more file(s): %s", count - _MOST_REPEATS, cause)


def each(work: Callable[[Item], Result], items: Sequence[Item], title: str) -> list[Result]:
    """As `try_each`, with the same `work`, `items` and `title`, but the first error is raised."""
    results = []
    for result in try_each(work, items, title):
        if isinstance(result, InputError):
            raise result
        results.append(result)
    return results


def prepare(files: Sequence[Path]) -> None:
    """Fetch the pose model once if any of the `files` is a video, so a failure is one message."""
    from primitive_io.formats.video import is_video

    if any(map(is_video, files)):
        from primitive_perception.tracking.camera.model_files import load_models

        load_models()


def read_all(
    read: Callable[[Path], Result], files: Sequence[Path], skip_bad: bool
) -> dict[Path, Result]:
    """Read every file, so that all the bad ones are named at once.

    Args:
        read: Reads one file, or raises `InputError`.
        files: The recordings.
        skip_bad: Leave the bad files out, with a warning. Otherwise they are an error.

    Returns:
        What was read from each good file.
    """
    prepare(files)
    results = dict(zip(files, try_each(read, files, "Reading"), strict=True))
    good = {file: result for file, result in results.items() if not isinstance(result, InputError)}
    errors = [result for result in results.values() if isinstance(result, InputError)]
    if errors and not (skip_bad and good):
        raise listed(errors, len(files), "; --skip-bad goes on without them" if good else "")
    if errors:
        _log.warning("%s", listed(errors, len(files), ", and are left out"))
    return good


def read_all_labelled(
    paths: Sequence[Path], options: ReadOptions, skip_bad: bool
) -> list[Labelled]:
    """Read recordings with their labels.

    Args:
        paths: Recordings, and folders of them.
        options: What the user says about them.
        skip_bad: As for `read_all`.
    """
    from primitive_io.readers import find_recordings
    from primitive_learning.training.labelled import read_labelled

    files = find_recordings(paths)
    return [*read_all(lambda file: read_labelled([file], options)[0], files, skip_bad).values()]


def listed(errors: Sequence[InputError], files: int, advice: str = "") -> InputError:
    """One error that names every bad file. Only the first keeps its draft of a mapping file.

    Args:
        errors: One for each bad file.
        files: How many files there were in all.
        advice: The end of the first line.
    """
    if files == 1:
        return errors[0]
    causes, _, drafts = zip(*(str(error).partition("\n\n") for error in errors), strict=True)
    lines = [f"{len(errors)} of {files} files cannot be used{advice}:"]
    lines += [f"  {cause}" for cause in causes]
    lines += [f"\nThe first draft of a mapping file:\n\n{draft}" for draft in drafts if draft][:1]
    return InputError("\n".join(lines))
