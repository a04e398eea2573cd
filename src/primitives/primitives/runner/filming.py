"""Noting what the person and the robot do, for a film."""

import time
from pathlib import Path

import numpy as np
from sensor_msgs.msg import JointState

from primitive_control.model.robot import Robot
from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.files import check_output
from primitive_core.motion import Motion
from primitive_msgs.msg import Performance, RecognizedPrimitive
from primitive_ros.nodes import qos
from primitive_ros.nodes.frames import message_angles
from primitive_ros.nodes.node import Node
from primitive_ros.nodes.polling import Newest
from primitives.nodes.footing import Footing
from primitives.output import print_progress
from primitives.view.footage import FRAME_RATE, MAX_SHOTS, Shot, beside_teacher

_CAPTION_TIME = 1.2  # seconds for which a recognition stays on screen
_LEAD_IN = FRAME_RATE // 3  # shots kept from before anything happens


def check_film_path(path: Path) -> None:
    """Raise now what would otherwise stop a film from being saved to `path` after the run."""
    if path.suffix.lower() not in (".gif", ".mp4"):
        raise InputError(f"{path}: a video's name must end in .gif or .mp4")
    check_output(path, [])


class Filming:
    """Notes a shot at the film's frame rate, in real time.

    Args:
        node: It gains the subscriptions and the timer.
        robot: The robot that publishes `joint_states`.
    """

    def __init__(self, node: Node, robot: Robot) -> None:
        self._shots: list[Shot] = []
        self._model, self._joints = robot, robot.joints
        self._shot = Shot(
            np.full(len(human.JOINTS), np.nan), np.full(len(self._joints), np.nan), "", ""
        )
        self._began: float | None = None
        self._recognised_at = 0.0
        self._taught: tuple[Motion, str] | None = None
        self._phases: list[tuple[float, float]] = []  # the time of each, and the phase
        self._person = Newest(node, JointState, "human/joint_states")
        self._robot = Newest(node, JointState, "joint_states")
        self._footing = Footing(node) if robot.stance else None
        node.create_subscription(RecognizedPrimitive, "recognized_primitive", self._saw, qos.EVENTS)
        node.create_subscription(Performance, "performances", self._performed, qos.EVENTS)
        node.wall_timer(1 / FRAME_RATE, self._shoot)

    def show_teacher(self, taught: Motion, name: str) -> None:
        """Draw the person beside the robot, in step with the phases given to `note_phase`.

        Args:
            taught: The person's whole movement, from phase 0 to 1.
            name: The primitive's, for the caption.
        """
        self._taught = taught, f"taught: {name}"

    def note_phase(self, phase: float) -> None:
        """Note that the robot has just reached this `phase` of its movement, from 0 to 1."""
        if phase <= 0:  # it may wait there while it approaches its first pose
            return
        self._phases.append((time.monotonic(), phase))

    def save(self, path: Path) -> None:
        """Render what was noted to `path`. This is slow, so call it once the graph has stopped."""
        from primitives.view.film import save_film

        if not self._shots:
            print_progress(f"warning: nothing moved, so {path} was not written")
            return
        if len(self._shots) == MAX_SHOTS:
            print_progress(f"warning: {path} holds the first {MAX_SHOTS // FRAME_RATE} s only")
        shots = self._shots
        if self._taught and self._began is not None:
            phases = [(when - self._began, phase) for when, phase in self._phases]
            shots = beside_teacher(shots, self._taught[0], phases, self._taught[1])
        save_film(shots, self._model, path)
        print_progress(f"Saved {path}")

    def _saw(self, recognition: RecognizedPrimitive) -> None:
        self._recognised_at = time.monotonic()
        self._shot = self._shot._replace(recognised=f"recognised: {recognition.name}")

    def _performed(self, performance: Performance) -> None:
        if performance.state == Performance.STARTED:
            self._shot = self._shot._replace(performing=f"performing: {performance.name}")
        elif not performance.pending:
            self._shot = self._shot._replace(performing="")

    def _shoot(self) -> None:
        now = time.monotonic()
        if state := self._robot.take():
            self._shot = self._shot._replace(robot=message_angles(state, self._joints))
        if self._footing:
            base, support = self._footing.newest()
            self._shot = self._shot._replace(base=base, support=support)
        if frame := self._person.take():
            self._shot = self._shot._replace(person=message_angles(frame))
        if now - self._recognised_at > _CAPTION_TIME:
            self._shot = self._shot._replace(recognised="")
        if self._began is None and (frame or self._shot.performing):
            self._began = now - _LEAD_IN / FRAME_RATE
        if self._began is not None:  # a late tick repeats the shot, so that the film keeps time
            due = min(round((now - self._began) * FRAME_RATE), MAX_SHOTS)
            self._shots += [self._shot] * (due - len(self._shots))
