"""The Watch tab: what the recogniser believes, and correcting it."""

import viser

from primitive_core.library import Library
from primitive_core.motion import Label
from primitive_core.primitive import NONE
from primitives.view.charts import note, shortened
from primitives.view.controls.commands import Callbacks, Commands


class WatchControls:
    """A correction applies to the movement that the tab names, and to no later one.

    Args:
        gui: Where the controls are added.
        library: The primitives that a movement can be said to be.
        commands: What they ask of.
        callbacks: Where their clicks wait.

    Attributes:
        beliefs, timeline: The HTML of the two charts.
    """

    def __init__(
        self, gui: viser.GuiApi, library: Library, commands: Commands, callbacks: Callbacks
    ) -> None:
        self._commands = commands
        self._last: Label | None = None
        self.beliefs, self.timeline = gui.add_html(""), gui.add_html("")
        self._folder = gui.add_folder("Was that wrong?", visible=False)
        with self._folder:
            self._movement = gui.add_html("")
            nothing = gui.add_button("That was nothing", color="gray")
            self._choice = gui.add_dropdown("It was", library.names)
            self._other = gui.add_button("", color="gray")
        nothing.on_click(callbacks.later(lambda: self._correct(NONE)))
        self._other.on_click(callbacks.later(lambda: self._correct(self._choice.value)))
        self._choice.on_update(callbacks.later(self._name_button))
        self._name_button()

    def show_library(self, library: Library) -> None:
        """Offer the names of a new `library`."""
        self._choice.options = library.names
        self._name_button()

    def show_finished(self, movement: Label, confirmed: bool) -> None:
        """Offer to correct a recognised `movement`, whose end `confirmed` its name or did not."""
        self._last, self._folder.visible = movement, True
        text = f"Last movement: {movement.name}, {movement.end - movement.start:.1f} s"
        self._movement.content = note(text + " (not borne out)" * (not confirmed), "finished")

    def _name_button(self) -> None:
        self._other.label = f"That was {shortened(self._choice.value)}"

    def _correct(self, name: str) -> None:
        if self._last:
            self._commands.correct(name, self._last.start, self._last.end)
