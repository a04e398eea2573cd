"""What commands print. Results go to stdout, and everything else to stderr."""

import json
import math
import sys
from collections.abc import Mapping
from typing import Annotated, Any

import typer

JsonFlag = Annotated[bool, typer.Option("--json", help="Print JSON Lines, and nothing else.")]


def print_result(record: Mapping[str, Any], text: str, as_json: bool) -> None:
    """One result: as a line of JSON, or else as `text`."""
    print(json.dumps(_finite(record), ensure_ascii=False) if as_json else text, flush=True)


def print_progress(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


def _finite(value: Any) -> Any:
    """JSON has no NaN or infinity, so these become null."""
    if isinstance(value, Mapping):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
