"""Two hours of a faulty synthetic stream, with a node killed every minute and a lesson every five.

Half of the processes take turns to be killed in the first hour, and the others in the second. So
each also lives through a whole hour, in which a leak would show. A lesson takes memory too, so
growth in the minutes with a lesson is counted apart from growth in the others.
"""

import itertools
import os
import tempfile
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
from sensor_msgs.msg import JointState

from benchmarks.processes import family, mebibytes
from benchmarks.report import print_table
from benchmarks.stream import rest
from primitive_core.library_file import load_library
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import builtin_library
from primitive_msgs.msg import Beliefs, BodyPoints, Performance
from primitive_msgs.srv import Teach
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import points_message
from primitive_ros.nodes.polling import Newest
from primitives.robots import find_robot, open_robot
from primitives.runner.graph import describe_graph
from primitives.runner.session import Session

_RATE, _MINUTES, _LESSON_EVERY = 30, 120, 5
_VICTIMS = (
    ("motor_controller", "learning", "tracking"),
    ("director", "simulator", "attention", "skeleton"),
)


class FaultyStream:
    """Loops a performance, with dropped and misstamped frames, and lost and wild points."""

    def __init__(self, node):
        self._points = synthetic_performance(builtin_library(), rate=_RATE, noise=0.005)[0]
        self._random, self._count = np.random.default_rng(0), itertools.count()
        self._output = node.create_publisher(BodyPoints, "human/points", qos.STREAM)
        node.wall_timer(1 / _RATE, self._send)

    def _send(self):
        count, points, chance = next(self._count), self._points, self._random.random()
        stamp, positions = 1 + count / _RATE, points.positions[count % len(points)].copy()
        point = self._random.integers(len(positions))
        if chance < 0.05 or count % (47 * _RATE) < _RATE:  # also a whole second, now and then
            return
        if chance < 0.08:
            positions[point] = np.nan
        elif chance < 0.09:
            positions[point] += 0.8
        elif chance < 0.10:
            stamp -= 1 / _RATE
        elif chance < 0.101:
            stamp += 1000
        self._output.publish(points_message(stamp, points.names, positions))


class Limits:
    """The nearest that the simulated robot comes to its limits."""

    def __init__(self, node):
        self._robot, self.states = open_robot(), 0
        self.margin, self.speed, self.effort = np.inf, 0.0, 0.0
        node.subscribe_stream(JointState, "joint_states", self._see, batched=True)

    def _see(self, state):
        robot, positions = self._robot, np.array(state.position)
        self.states += 1
        self.margin = min(
            self.margin, np.minimum(positions - robot.lower, robot.upper - positions).min()
        )
        self.speed = max(self.speed, (np.abs(state.velocity) / robot.velocity).max())
        self.effort = max(self.effort, (np.abs(state.effort) / robot.effort).max())


class Soak:
    def __init__(self, session):
        self._session, node = session, session.node
        self._stream, self.limits = FaultyStream(node), Limits(node)
        self._teach = node.create_client(Teach, "teach")
        self._beliefs = Newest(node, Beliefs, "primitive_beliefs")
        node.create_subscription(Performance, "performances", self._note, qos.EVENTS)
        self.lessons, self.refusals, self.forgetful, self.performed = [], 0, 0, []
        self.totals, self.lives = [], defaultdict(dict)

    def minute(self, number, victim):
        """A lesson comes just before the kill, when it is most easily lost."""
        end = time.monotonic() + 60
        self.performed.append(0)
        if number % _LESSON_EVERY == 0:
            rest(self._session, 8)
            self._lesson(f"lesson_{number}", until=end - 30)
        processes = self._session.processes.processes
        processes[victim].kill()
        rest(self._session, end - time.monotonic())
        beliefs = self._beliefs.take()
        self.forgetful += not (beliefs and set(self.lessons) <= set(beliefs.names))
        self.totals.append(sum(mebibytes(pid, "Pss_Anon") for pid in family(os.getpid())[1:]))
        for name in itertools.chain(*_VICTIMS):
            pid = processes[name].pid
            self.lives[name, pid][number] = mebibytes(pid, "Anonymous")
        print(
            f"minute {number + 1}: killed {victim}, {self.performed[-1]} performed, "
            f"{len(self.lessons)} lessons, {self.totals[-1]:.0f} MiB:",
            *(f"{life[number]:.1f}" for _, life in sorted(self.lives.items()) if number in life),
            flush=True,
        )

    def _lesson(self, name, until):
        while time.monotonic() < until:
            reply = self._teach.call_async(Teach.Request(name=name))
            self._session.wait(lambda reply=reply: reply.done() or time.monotonic() > until)
            if reply.done() and reply.result().success:
                self.lessons.append(name)
                return
            self.refusals += 1
            rest(self._session, 0.5)

    def _note(self, performance):
        if self.performed:
            self.performed[-1] += performance.state == Performance.SUCCEEDED


def main(minutes=_MINUTES):
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "taught.lib"
        graph = describe_graph({"robot": find_robot()}, None, {"learning": {"save_to": str(file)}})
        with Session(graph) as session:
            soak = Soak(session)
            session.start()
            for number in range(minutes):
                victims = _VICTIMS[2 * number // minutes]
                soak.minute(number, victims[number % len(victims)])
        saved = set(load_library(file).names) & set(soak.lessons)
    limits = soak.limits
    print_table(
        f"{minutes} minutes, and as many kills",
        ["", "Measured"],
        [
            ["Lessons accepted, and in the file at the end", f"{len(soak.lessons)}, {len(saved)}"],
            ["Requests to teach that were refused, and made again", soak.refusals],
            ["Minutes that ended without a lesson in the beliefs", soak.forgetful],
            [
                "Performed: in all, and in the worst minute",
                f"{sum(soak.performed)}, {min(soak.performed)}",
            ],
            ["Joint states checked", limits.states],
            ["Nearest to a position limit", f"{np.degrees(limits.margin):.2f}°"],
            ["Highest share of a speed limit", f"{limits.speed:.0%}"],
            ["Highest share of an effort limit", f"{limits.effort:.0%}"],
            [
                "The nodes' anonymous PSS in MiB, by sixths of the run",
                ", ".join(f"{part.mean():.0f}" for part in np.array_split(soak.totals, 6)),
            ],
        ],
    )
    longest = {name: life for (name, _), life in sorted(soak.lives.items(), key=_length)}
    print_table(
        "Anonymous MiB over each process's longest life",
        ["Process", "Minutes", "First", "Last", "Growth with lessons", "Growth without"],
        ([name, len(life), *_growth(life)] for name, life in longest.items()),
    )


def _length(item):
    return len(item[1])


def _growth(life):
    minutes, sizes = np.array(list(life)), np.array(list(life.values()))
    steps, taught = np.diff(sizes), minutes[1:] % _LESSON_EVERY == 0
    figures = sizes[0], sizes[-1], steps[taught].sum(), steps[~taught].sum()
    return [f"{figure:.1f}" for figure in figures]
