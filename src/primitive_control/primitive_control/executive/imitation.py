"""Which movements answer a person, and for how long a rhythmic imitation goes on."""

import math
from collections.abc import Mapping

from primitive_control.executive.events import FinishEvent, RecognitionEvent
from primitive_control.executive.movement import Movement
from primitive_control.executive.plan import Step
from primitive_control.planning.planned import PlannedMovement
from primitive_control.planning.request import MAX_DURATION

_CATCH_UP = 2  # cycles that a robot which lags may still make after the person has stopped


class Imitation:
    """Pairs each recognition event with its finish event, which may arrive first.

    A rhythmic imitation has no end until the finish comes, or the next recognition. It then makes
    as many cycles as the person did.
    """

    def __init__(self) -> None:
        self._steps: dict[Movement, Step] = {}
        self._seen: dict[Movement, float] = {}  # the person's cycles: infinite so far, 0 if unknown
        self._decided: dict[Movement, int] = {}
        self._unfinished: RecognitionEvent | None = None
        self._imitations: list[Movement] = []  # of that event
        self._early: FinishEvent | None = None

    @property
    def answers(self) -> list[Movement]:
        """The movements that answer a recognition and are not over."""
        return [movement for movement in self._steps if not movement.over]

    def begin(
        self, event: RecognitionEvent, answers: Mapping[Movement, Step]
    ) -> FinishEvent | None:
        """Note a recognition.

        Args:
            event: The recognition.
            answers: The movements that answer it, each with its step of the plan.

        Returns:
            Its finish event, if that has come already.
        """
        self.finish(None)
        for movement in [movement for movement in self._steps if movement.over]:
            for table in (self._steps, self._seen, self._decided):
                table.pop(movement, None)
        self._steps |= answers
        self._unfinished = event
        self._imitations = [movement for movement, step in answers.items() if step.imitates]
        if event.ongoing:
            self._seen |= {m: math.inf for m in self._imitations if answers[m].keeps_up}
        early, self._early = self._early, None
        return early if early and _is_pair(event, early) else None

    def finish(self, event: FinishEvent | None) -> list[Movement]:
        """Note the end of the last recognised movement.

        Args:
            event: None if how it ended will never be known.

        Returns:
            Its imitations, if they turned out to be mistaken.
        """
        if event and not (self._unfinished and _is_pair(self._unfinished, event)):
            self._early = event
            return []
        imitations, self._imitations, self._unfinished = self._imitations, [], None
        for movement in imitations:
            if self._steps[movement].keeps_up:
                self._seen[movement] = event.cycles if event else 0
        return imitations if event and not event.confirmed else []

    def cycles(self, movement: Movement, planned: PlannedMovement, now: float) -> float | None:
        """How many cycles a rhythmic imitation is to make. None for any other movement.

        Args:
            movement: One that is under way.
            planned: Its trajectory.
            now: Seconds on the robot's clock.
        """
        if movement not in self._seen or not planned.cycles:
            return None
        if movement not in self._decided:
            seen, done = self._seen[movement], planned.cycles_by(now)
            if seen == math.inf and now < planned.begin + MAX_DURATION:
                return seen
            taught = planned.cycles - planned.repeated
            most = done + _CATCH_UP if done else MAX_DURATION // planned.shape.period
            self._decided[movement] = int(min(seen, most) if seen else max(taught, done))
        return self._decided[movement]


def _is_pair(recognition: RecognitionEvent, finish: FinishEvent) -> bool:
    return finish.name == recognition.name and finish.time >= recognition.time
