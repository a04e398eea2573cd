"""What a node says of itself on /diagnostics."""

from __future__ import annotations

import time
from collections import Counter, deque
from collections.abc import Iterator
from contextlib import contextmanager

from diagnostic_msgs.msg import DiagnosticStatus, KeyValue

_FAULT_SHOWN = 3.0  # seconds for which a passing fault keeps the status at WARN


class Health:
    """Collects a node's rate, latency and faults between two reports.

    Attributes:
        values: Further keys and values, for every report.
    """

    def __init__(self) -> None:
        self.values: dict[str, object] = {}
        self._latencies: deque[float] = deque(maxlen=4096)
        self._since = time.monotonic()
        self._faults: Counter[str] = Counter()
        self._last_seen: dict[str, float] = {}
        self._conditions: dict[str, bytes] = {}

    @contextmanager
    def frame(self) -> Iterator[None]:
        """Count one frame of input, and time the work done on it."""
        started = time.monotonic()
        yield
        self._latencies.append(time.monotonic() - started)

    def fault(self, what: str, count: int = 1) -> None:
        """Count a passing fault.

        Args:
            what: Such as "dropped frames", from a fixed set.
            count: How many have happened since the last call.
        """
        self._faults[what] += count
        self._last_seen[what] = time.monotonic()

    def condition(self, what: str, holds: bool, *, error: bool = False) -> None:
        """Set or clear a lasting fault.

        Args:
            what: Such as "tracking lost".
            holds: Whether it is so now.
            error: Report it as an error, and not as a warning.
        """
        if holds:
            self._conditions[what] = DiagnosticStatus.ERROR if error else DiagnosticStatus.WARN
        else:
            self._conditions.pop(what, None)

    def report(self, name: str) -> DiagnosticStatus:
        """Give the status since the last report.

        Args:
            name: The node's fully qualified name.
        """
        now = time.monotonic()
        values = self.values | dict(self._faults)
        values["rate (Hz)"] = f"{len(self._latencies) / max(now - self._since, 1e-3):.1f}"
        if self._latencies:
            values["mean latency (ms)"] = f"{1e3 * sum(self._latencies) / len(self._latencies):.2f}"
            values["worst latency (ms)"] = f"{1e3 * max(self._latencies):.2f}"
        self._latencies.clear()
        self._since = now

        recent = [what for what, when in self._last_seen.items() if now - when < _FAULT_SHOWN]
        wrong = dict.fromkeys(recent, DiagnosticStatus.WARN) | self._conditions
        return DiagnosticStatus(
            name=name,
            hardware_id="primitives",
            level=max(wrong.values(), default=DiagnosticStatus.OK),
            message="; ".join(wrong) or "ok",
            values=[KeyValue(key=key, value=str(value)) for key, value in values.items()],
        )
