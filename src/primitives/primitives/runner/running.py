"""The whole graph, run from the command line, with what it recognises and performs printed."""

from __future__ import annotations

import logging
import time
from dataclasses import dataclass, field
from pathlib import Path

from std_msgs.msg import String

from primitive_control.executive.plan import load_plan
from primitive_control.model.robot import Robot
from primitive_core.errors import unknown_name
from primitive_core.vocabulary import open_library
from primitive_msgs.msg import Performance, PerformanceReport, RecognizedPrimitive
from primitive_perception.recognition.results import DECISIONS
from primitive_perception.tracking.camera.device import Device, device_of
from primitive_perception.tracking.read_options import ReadOptions
from primitive_ros.bag_writer import check_new_bag
from primitive_ros.nodes import qos
from primitive_ros.nodes.stamps import to_seconds
from primitives.output import print_progress, print_recognition
from primitives.playback.options import to_parameters
from primitives.playback.source import open_source
from primitives.robots import find_robot, open_robot
from primitives.runner.filming import Filming, check_film_path
from primitives.runner.graph import NodeSpec, describe_graph, read_overrides
from primitives.runner.progress import Progress
from primitives.runner.session import Session

_RECENT = 3600.0  # seconds from now within which a stamp is taken for the time of day
_REPEAT_AFTER = 30.0  # seconds; an arm at the edge of the picture comes and goes all the time


@dataclass
class Run:
    """What the user asked for. `events` fills with (name, decided_at, confidence)."""

    library: str = ""
    source: str = ""
    robot: str = ""
    plan: str = ""
    record: Path | None = None
    video: Path | None = None
    view: bool = False
    namespace: str = ""
    parameters: Path | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    as_json: bool = False
    base: str = "fixed"
    decide: str = "early"
    events: list[tuple[str, float, float]] = field(default_factory=list, init=False)
    _began: float = field(default_factory=time.time, init=False)
    _quiet_until: dict[str, float] = field(default_factory=dict, init=False)

    def execute(self) -> bool:
        """Run until the source has been answered (True), or Ctrl-C. Bad input is refused first."""
        robot = self._check()
        filming, finished = None, True
        try:
            with Session(self._nodes(), self.namespace) as session:
                node = session.node
                progress = Progress(node, late_events=self.decide == "end")
                filming = Filming(node, robot) if self.video else None
                node.create_subscription(
                    RecognizedPrimitive, "recognized_primitive", self._saw, qos.EVENTS
                )
                node.create_subscription(Performance, "performances", self._performed, qos.EVENTS)
                node.create_subscription(
                    PerformanceReport, "performance_reports", self._changed, qos.EVENTS
                )
                node.create_subscription(String, "camera/status", self._advised, qos.LATCHED)
                session.start()
                live = (
                    "the camera" if device_of(self.source) else "" if self.source else "a tracker"
                )
                print_progress(f"Ready for {live}. Ctrl-C stops." if live else "Ready.")
                session.wait(progress.has_finished)
                if progress.viewers:
                    print_progress(
                        "The recording has ended. Close the page or press Ctrl-C to stop."
                    )
                    session.wait(lambda: not progress.viewers)
        except KeyboardInterrupt:
            finished = False
            print_progress("Stopped.")
        if filming and self.video:
            filming.save(self.video)
        return finished

    def _check(self) -> Robot:
        if self.decide not in DECISIONS:
            raise unknown_name("value of --decide", self.decide, DECISIONS)
        library = open_library(self.library)
        if self.plan:
            load_plan(self.plan, library)
        if self.record:
            check_new_bag(self.record)
        if self.video:
            check_film_path(self.video)
        logging.disable(logging.WARNING)  # the player gives the same warnings
        try:
            if device := device_of(self.source):
                self._check_camera(device)
            elif self.source:
                open_source(self.source, self.library, self.options)
        finally:
            logging.disable(logging.NOTSET)
        return open_robot(self.robot, base=self.base)

    def _check_camera(self, device: str) -> None:
        from primitive_perception.tracking.camera.model_files import load_models

        if not self.options.topic:
            with Device(device):
                pass
        load_models()

    def _nodes(self) -> list[NodeSpec]:
        overrides = read_overrides(self.parameters) if self.parameters else {}
        reading = to_parameters(self.options)
        takers = {"player": tuple(reading), "camera": ("mirrored",), "skeleton": ("person",)}
        if not self.source:  # the node that reads the live points; the other options are for files
            takers["skeleton" if self.options.topic else "tracking"] = ("mapping", "up", "person")
        for node, names in takers.items():
            taken = {name: reading[name] for name in names if reading.get(name)}
            overrides[node] = taken | overrides.get(node, {})
        settings = {
            "library": self.library,
            "source": self.source,
            "topic": self.options.topic,
            "decide": self.decide,
            "robot": find_robot(self.robot, base=self.base),
            "base": self.base,
            "plan": self.plan,
            "record": self.record,
            "view": self.view,
        }
        return describe_graph(settings, overrides=overrides)

    def _advised(self, status: String) -> None:
        if status.data and time.monotonic() >= self._quiet_until.get(status.data, 0.0):
            self._quiet_until[status.data] = time.monotonic() + _REPEAT_AFTER
            print_progress(status.data)

    def _saw(self, event: RecognizedPrimitive) -> None:
        start, end, decided_at = map(
            to_seconds, (event.start, event.predicted_end, event.header.stamp)
        )
        self.events.append((event.name, decided_at, event.confidence))
        # A live source's stamps are dates, which read better from the start of the run.
        origin = self._began if not self.as_json and abs(start - time.time()) < _RECENT else 0.0
        print_recognition(
            self.source or "live",
            event.name,
            start - origin,
            end - origin,
            decided_at - origin,
            event.confidence,
            self.as_json,
        )

    def _performed(self, performance: Performance) -> None:
        if performance.state == Performance.STARTED:
            return
        outcome = f"did not perform {performance.name}: {performance.message}"
        if performance.state == Performance.SUCCEEDED:
            outcome = (
                f"performed {performance.name} in {performance.duration:.2f} s, "
                f"tracking error {1e3 * performance.tracking_error:.1f} mm"
            )
        self._print_outcome(outcome)

    def _changed(self, report: PerformanceReport) -> None:
        if report.summary:
            self._print_outcome(f"in {report.name}, {report.summary}")

    def _print_outcome(self, outcome: str) -> None:
        if self.as_json:
            print_progress(f"robot: {outcome}")
        else:
            print(f"robot: {outcome}", flush=True)
