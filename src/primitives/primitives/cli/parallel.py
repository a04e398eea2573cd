"""A `map` that spreads long work over the cores, and keeps results and warnings in order."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from primitive_core.errors import InputError

Item = TypeVar("Item")
Result = TypeVar("Result")

_WORTH_FORKING = 1.0  # seconds of work that must be left
_MOST_WORKERS = 8  # each holds a recording in memory

_work_on: Callable[[int], Outcome[Any]]  # set in each worker


@dataclass
class Outcome(Generic[Result]):
    """What came of one item.

    Attributes:
        result: What the work returned, or the `InputError` that it raised.
        warnings: What it logged.
    """

    result: Result | InputError
    warnings: list[str]


def outcomes(work: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Outcome[Result]]:
    """Do the work for each item, in order. Short work stays in this process.

    Workers are forked after the first items, so they start with the compiled code loaded.

    Args:
        work: Must not depend on earlier calls. Its results must be picklable.
        items: What to call it with.
    """
    workers = min(len(os.sched_getaffinity(0)), _MOST_WORKERS) if sys.platform == "linux" else 1
    done, started = 0, time.monotonic()
    for item in items:
        left = len(items) - done
        each = (time.monotonic() - started) / max(done - 1, 1)
        if workers > 1 and left > 1 and done > 1 and each * left > _WORTH_FORKING:
            break
        outcome = _attempt(work, item)
        done += 1
        if done == 1:  # the first pays for imports, so it says nothing about the rest
            started = time.monotonic()
        yield outcome
    if rest := items[done:]:
        yield from _in_workers(work, rest, min(workers, len(rest)))


def _in_workers(
    work: Callable[[Item], Result], items: Sequence[Item], workers: int
) -> Iterator[Outcome[Result]]:
    context, done = multiprocessing.get_context("fork"), 0
    try:
        pool = ProcessPoolExecutor(workers, context, _start, (lambda n: _attempt(work, items[n]),))
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", DeprecationWarning)  # about BLAS's idle threads
                results = pool.map(_run, range(len(items)), chunksize=1 + len(items) // 200)
            for outcome in results:
                done += 1
                yield outcome
        finally:
            pool.shutdown(wait=done == len(items), cancel_futures=True)
    except (BrokenProcessPool, OSError):  # no processes to be had, or one ran out of memory
        yield from (_attempt(work, item) for item in items[done:])


def _start(work_on: Callable[[int], Outcome[Any]]) -> None:
    global _work_on
    _work_on = work_on
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends a worker with no traceback
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _run(index: int) -> Outcome[Any]:
    return _work_on(index)


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.messages: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.messages.append(record.getMessage())


def _attempt(work: Callable[[Item], Result], item: Item) -> Outcome[Result]:
    root, collector = logging.getLogger(), _Collector()
    handlers, root.handlers = root.handlers, [collector]
    try:
        return Outcome(work(item), collector.messages)
    except InputError as error:  # a new one, since the traceback holds the file's contents
        return Outcome(InputError(str(error)), collector.messages)
    finally:
        root.handlers = handlers
