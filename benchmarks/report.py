"""What the benchmarks share: where the recordings are, timing, and printing tables."""

import os
import timeit
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_FOUND = [folder for folder in (_ROOT / "data", _ROOT.parent / "shared/data") if folder.is_dir()]
DATA = Path(os.environ.get("PRIMITIVES_DATA") or next(iter(_FOUND), _ROOT / "data"))


def seconds_per_call(call: Callable[[], object], repeats: int = 5) -> float:
    """The best of several runs of at least 0.2 s each."""
    timer = timeit.Timer(call)
    calls, _ = timer.autorange()
    return min(timer.repeat(repeats, calls)) / calls


def print_table(title: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """A Markdown table, as the docs hold it."""
    print(f"\n### {title}\n")
    for row in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |", flush=True)
