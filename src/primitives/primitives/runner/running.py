"""The whole graph, run from the command line, with what it recognises and performs printed."""

from __future__ import annotations

import logging
from dataclasses import dataclass, field
from pathlib import Path

from primitive_control.executive.plan import load_plan
from primitive_control.model.robot import Robot
from primitive_core.vocabulary import open_library
from primitive_msgs.msg import Performance, RecognizedPrimitive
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
    events: list[tuple[str, float, float]] = field(default_factory=list, init=False)

    def execute(self) -> bool:
        """Run until the source has been answered (True), or Ctrl-C. Bad input is refused first."""
        robot = self._check()
        filming, finished = None, True
        try:
            with Session(self._nodes(), self.namespace) as session:
                node = session.node
                progress = Progress(node)
                filming = Filming(node, robot) if self.video else None
                node.create_subscription(
                    RecognizedPrimitive, "recognized_primitive", self._saw, qos.EVENTS
                )
                node.create_subscription(Performance, "performances", self._performed, qos.EVENTS)
                session.start()
                print_progress("Ready." if self.source else "Ready for a tracker. Ctrl-C stops.")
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
        library = open_library(self.library)
        if self.plan:
            load_plan(self.plan, library)
        if self.record:
            check_new_bag(self.record)
        if self.video:
            check_film_path(self.video)
        logging.disable(logging.WARNING)  # the player gives the same warnings
        try:
            if self.source:
                open_source(self.source, self.library, self.options)
        finally:
            logging.disable(logging.NOTSET)
        return open_robot(self.robot)

    def _nodes(self) -> list[NodeSpec]:
        overrides = read_overrides(self.parameters) if self.parameters else {}
        reading = to_parameters(self.options)
        reader = "player"
        if not self.source:  # the tracking node reads the live points; the rest is about files
            reader = "skeleton" if self.options.topic else "tracking"
            reading = {key: reading[key] for key in ("mapping", "up", "person") if key in reading}
            if "person" in reading:  # whichever of the two nodes turns out to hear the tracker
                overrides["skeleton"] = {"person": reading["person"]} | overrides.get(
                    "skeleton", {}
                )
        overrides[reader] = reading | overrides.get(reader, {})
        settings = {
            "library": self.library,
            "source": self.source,
            "topic": self.options.topic,
            "robot": find_robot(self.robot),
            "plan": self.plan,
            "record": self.record,
            "view": self.view,
        }
        return describe_graph(settings, overrides=overrides)

    def _saw(self, event: RecognizedPrimitive) -> None:
        start, end, decided_at = map(
            to_seconds, (event.start, event.predicted_end, event.header.stamp)
        )
        self.events.append((event.name, decided_at, event.confidence))
        print_recognition(
            self.source or "live",
            event.name,
            start,
            end,
            decided_at,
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
        if self.as_json:
            print_progress(f"robot: {outcome}")
        else:
            print(f"robot: {outcome}", flush=True)
