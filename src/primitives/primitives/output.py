"""What commands print. Results go to stdout, and everything else to stderr."""

import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Annotated, Any, TypeVar

import typer

T = TypeVar("T")
JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON Lines, and nothing else.")]


def print_result(record: Mapping[str, Any], text: str, as_json: bool) -> None:
    """Print one result.

    Args:
        record: What to print as a line of JSON.
        text: What to print otherwise.
        as_json: Whether to print JSON.
    """
    print(json.dumps(_finite(record), ensure_ascii=False) if as_json else text, flush=True)


def print_recognition(
    file: str, name: str, start: float, end: float, decided: float, confidence: float, as_json: bool
) -> None:
    """One recognised movement, in the same words whether it came from a file or from the graph.

    Args:
        file: The recording or the source.
        name: The primitive.
        start: When the movement began, in seconds.
        end: When it ended or is expected to, in seconds.
        decided: When it was recognised, in seconds.
        confidence: From 0 to 1.
        as_json: Whether to print JSON.
    """
    times = {"start": start, "end": end, "decided_at": decided}
    print_result(
        {"file": file, "name": name, **times, "confidence": confidence},
        f"{file}: {name} from {start:.2f} to {end:.2f} s, "
        f"decided at {decided:.2f} s, confidence {confidence:.2f}",
        as_json,
    )


def print_progress(text: str) -> None:
    """Print a remark that is not a result.

    Args:
        text: One line, for stderr.
    """
    print(text, file=sys.stderr, flush=True)


def progress_bar(items: Sequence[T], title: str) -> Iterable[T]:
    """The items, with a bar that shows on stderr if that is a terminal.

    Args:
        items: What is being worked through.
        title: The words before the bar.
    """
    from rich.console import Console
    from rich.progress import track

    return track(items, title, console=Console(stderr=True), disable=not sys.stderr.isatty())


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so these become null."""
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
