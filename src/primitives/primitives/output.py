"""What commands print. Results go to stdout, and everything else to stderr."""

import codecs
import io
import json
import logging
import math
import sys
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Annotated, Any, TypeVar

import typer

T = TypeVar("T")
JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON Lines, and nothing else.")]

_BAR_PERIOD, _LINE_PERIOD = 0.1, 5.0  # seconds between reports of progress
_STAND_INS = {"°": " deg", "µ": "u", "×": "x", "–": "-", "−": "-", "…": "...", "’": "'", "·": "."}


def print_result(record: Mapping[str, Any], text: str, as_json: bool) -> None:
    """Print one result.

    Args:
        record: What to print as a line of JSON.
        text: What to print otherwise.
        as_json: Whether to print JSON.
    """
    print(_as_json(record) if as_json else text, flush=True)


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
    """The items, with progress on stderr: a bar on a terminal, and else a line now and then.

    Args:
        items: What is being worked through.
        title: The words before the bar.
    """
    if len(items) < 2:
        return items
    return _with_bar(items, title) if sys.stderr.isatty() else _with_lines(items, title)


def tolerate_any_terminal() -> None:
    """From now on, print a stand-in for any character that stdout or stderr cannot encode."""
    codecs.register_error("stand_in", _stand_in)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="stand_in")


def _stand_in(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    character = error.object[error.start]
    return _STAND_INS.get(character, ascii(character)[1:-1]), error.start + 1


def _as_json(record: Mapping[str, Any]) -> str:
    """With JSON's own escapes where stdout needs any, since a stand-in would change the text."""
    line = json.dumps(_finite(record), ensure_ascii=False)
    try:
        line.encode(sys.stdout.encoding or "utf-8")
    except UnicodeError:
        return json.dumps(_finite(record))
    return line


def _with_bar(items: Sequence[T], title: str) -> Iterator[T]:
    from rich.console import Console
    from rich.progress import Progress

    # No thread refreshes it, so the process can fork. Results sent to a file must stay there.
    bar = Progress(
        console=Console(stderr=True, soft_wrap=True),
        auto_refresh=False,
        transient=True,
        redirect_stdout=sys.stdout.isatty(),
    )
    stderr, shown = sys.stderr, -math.inf
    handlers = [h for h in logging.getLogger().handlers if isinstance(h, logging.StreamHandler)]
    handlers = [handler for handler in handlers if handler.stream is stderr]
    with bar:
        task = bar.add_task(title, total=len(items))
        try:
            for handler in handlers:  # so that warnings appear above the bar
                handler.setStream(sys.stderr)
            for done, item in enumerate(items):
                if time.monotonic() - shown > _BAR_PERIOD:
                    bar.update(task, completed=done, refresh=True)
                    shown = time.monotonic()
                yield item
        finally:
            for handler in handlers:
                handler.setStream(stderr)


def _with_lines(items: Sequence[T], title: str) -> Iterator[T]:
    shown = time.monotonic()
    for done, item in enumerate(items):
        if time.monotonic() - shown > _LINE_PERIOD:
            print_progress(f"{title}: {done} of {len(items)}")
            shown = time.monotonic()
        yield item


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so these become null."""
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
