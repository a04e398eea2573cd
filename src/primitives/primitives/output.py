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
    """One result: as a line of JSON, or else as `text`."""
    print(json.dumps(_finite(record), ensure_ascii=False) if as_json else text, flush=True)


def print_recognition(
    file: str, name: str, start: float, end: float, decided: float, confidence: float, as_json: bool
) -> None:
    """One recognised movement, in the same words whether it came from a file or from the graph."""
    times = {"start": start, "end": end, "decided_at": decided}
    print_result(
        {"file": file, "name": name, **times, "confidence": confidence},
        f"{file}: {name} from {start:.2f} to {end:.2f} s, "
        f"decided at {decided:.2f} s, confidence {confidence:.2f}",
        as_json,
    )


def print_progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def progress_bar(items: Sequence[T], title: str) -> Iterable[T]:
    """The items, with a bar that shows on stderr if that is a terminal."""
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
