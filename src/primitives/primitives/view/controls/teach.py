"""The Teach tab: capturing examples, and playing them back to trim, keep or discard."""

from collections.abc import Sequence
from typing import Any

import viser

from primitive_core.library import Library
from primitive_learning.teaching.memory import Capture
from primitives.view.charts import note, shortened
from primitives.view.controls.commands import TYPING, Callbacks, Commands
from primitives.view.replay import Replay


class TeachControls:
    """Nothing is learned until the user has seen the examples and kept them.

    Args:
        gui: Where the controls are added.
        library: To say whether a name is new.
        replay: What plays the examples in the scene.
        commands: What the controls ask of.
        callbacks: Where their clicks wait.
    """

    def __init__(
        self,
        gui: viser.GuiApi,
        library: Library,
        replay: Replay,
        commands: Commands,
        callbacks: Callbacks,
    ) -> None:
        self._library, self._replay, self._commands = library, replay, commands
        self._lesson, self._asked = 0, ""
        self._captures: list[Capture] = []
        self._kept: list[bool] = []
        self._name: Any = gui.add_text("Name", "")
        self._count = gui.add_slider("Examples", 1, 10, 1, 3, marks=())
        self._next = gui.add_button("Teach the next movements")
        self._last = gui.add_button("Teach the movement just seen", color="gray")
        self._progress = gui.add_html("")
        self._review = gui.add_folder("Review", visible=False)
        with self._review:
            self._choice: Any = gui.add_dropdown("Captured", ["1 of 1"])
            self._start: Any = gui.add_slider("Start (s)", 0.0, 1.0, 0.01, 0.0, marks=())
            self._end: Any = gui.add_slider("End (s)", 0.0, 1.0, 0.01, 1.0, marks=())
            self._wanted: Any = gui.add_checkbox("Keep this one", True)
            self._effect = gui.add_html("")
            self._keep = gui.add_button("Keep", color="green")
        self._discard = gui.add_button("Discard", color="gray", visible=False)

        later = callbacks.later
        self._next.on_click(later(lambda: self._capture(self._count.value), TYPING))
        self._last.on_click(later(lambda: self._capture(0), TYPING))
        self._name.on_update(later(self._describe))
        self._choice.on_update(later(self._choose))
        self._start.on_update(later(lambda: self._trim(self._start.value)))
        self._end.on_update(later(lambda: self._trim(self._end.value)))
        self._wanted.on_update(later(self._tick))
        self._keep.on_click(later(self._learn, TYPING))
        self._discard.on_click(later(commands.discard))

    def show_library(self, library: Library) -> None:
        """Take in a new `library`."""
        self._library = library
        self._describe()

    def show_idle(self) -> None:
        """Offer a new lesson."""
        self._show_stage("", "")

    def show_waiting(self, name: str, seen: int, wanted: int) -> None:
        """Show that a lesson on `name` has `seen` so many of the examples `wanted`."""
        text = f"Show {name or 'the movement'}, with a short pause after each: {seen} of {wanted}"
        self._show_stage(text, "Cancel")

    def show_review(self, lesson: int, name: str, captures: Sequence[Capture]) -> None:
        """Play back what was captured. The user's trims stay while the lesson is the same.

        Args:
            lesson: Its id.
            name: The name with which it began, or empty.
            captures: One or more, with times counted from their first frames.
        """
        if self._captures and lesson == self._lesson:
            return
        self._show_stage("", "Discard")
        self._lesson, self._captures, self._kept = lesson, list(captures), [True] * len(captures)
        if name and name != self._asked:  # what was typed since then stays
            self._name.value = name
        self._choice.options = [f"{n + 1} of {len(captures)}" for n in range(len(captures))]
        self._choice.value = self._choice.options[0]
        self._choice.visible = self._wanted.visible = len(captures) > 1
        self._review.visible = True
        self._choose()

    @property
    def _index(self) -> int:
        return int(self._choice.value.split()[0]) - 1

    def _show_stage(self, progress: str, way_out: str) -> None:
        self._captures, self._review.visible = [], False
        self._replay.end_loop()
        self._count.visible = self._next.visible = self._last.visible = not way_out
        self._progress.content = note(progress, "progress", "heading")
        self._discard.label, self._discard.visible = way_out, bool(way_out)

    def _capture(self, count: int) -> None:
        self._asked = self._name.value.strip()
        self._commands.capture(self._asked, count)

    def _choose(self) -> None:
        if not self._captures:
            return
        capture = self._captures[self._index]
        self._start.max = self._end.max = round(capture.frames.duration, 2)
        self._start.value, self._end.value = round(capture.start, 2), round(capture.end, 2)
        self._wanted.value = self._kept[self._index]
        self._play()

    def _trim(self, moved_to: float) -> None:
        if self._captures:
            start, end = sorted((float(self._start.value), float(self._end.value)))
            self._captures[self._index] = self._captures[self._index]._replace(start=start, end=end)
            self._play(moved_to)

    def _tick(self) -> None:
        if self._captures:
            self._kept[self._index] = self._wanted.value
            self._describe()

    def _play(self, still: float | None = None) -> None:
        frames, start, end = self._captures[self._index]
        title = f"captured example {self._choice.value}, {end - start:.1f} s"
        self._replay.loop(frames, start, end, title, still)
        self._describe()

    def _describe(self) -> None:
        """Say what Keep would do, since adding to a primitive by mistake spoils it."""
        name, count = self._name.value.strip(), sum(self._kept)
        if not name:
            text = "Type a name above."
        elif name in self._library:
            has = len(self._library[name].durations)
            text = f"Keep adds {count} example(s) to the {has} that {shortened(name)} has."
        else:
            text = f"Keep makes a new primitive, {shortened(name)}, from {count} example(s)."
        self._effect.content = note(text, "effect")
        self._keep.disabled = not (name and count)

    def _learn(self) -> None:
        spans = {n: (c.start, c.end) for n, c in enumerate(self._captures) if self._kept[n]}
        if spans:
            self._commands.keep(self._lesson, self._name.value.strip(), spans)
