"""What is always in sight: Stop, the robot's state, the last outcome, and Undo."""

import viser

from primitives.view.charts import note, shortened
from primitives.view.controls.commands import Callbacks, Commands


class StatusControls:
    """Every text here has a bounded height, so the window never needs to scroll.

    Args:
        gui: Where the controls are added.
        commands: What they ask of.
        callbacks: Where their clicks wait.

    Attributes:
        connected: Whether the robot's joint states are arriving.
        stopped: Whether the stop is latched.
        teaching: Whether a lesson is under way.
        performing: The primitive that the robot is performing, or empty.
    """

    def __init__(self, gui: viser.GuiApi, commands: Commands, callbacks: Callbacks) -> None:
        self.connected = self.stopped = self.teaching = False
        self.performing = ""
        stop = gui.add_button("Stop the robot", color="red")
        self._state = gui.add_html("")
        self._release = gui.add_button("Release the robot", visible=False)
        self._replaying = gui.add_html("")
        self._report = gui.add_html("")
        self._message = gui.add_html("")
        self._undo = gui.add_button("Undo", color="gray", visible=False)
        self._redo = gui.add_button("Redo", color="gray", visible=False)
        stop.on_click(callbacks.later(lambda: commands.set_stopped(True)))
        self._release.on_click(callbacks.later(lambda: commands.set_stopped(False)))
        self._undo.on_click(callbacks.later(commands.undo))
        self._redo.on_click(callbacks.later(commands.redo))

    def refresh(self) -> None:
        """Show the state that the attributes give."""
        if self.stopped:
            state = "Stopped"
        elif not self.connected:
            state = "No joint states from the robot"
        elif self.performing:
            state = f"Performing {shortened(self.performing)}"
        else:
            state = "Not imitating during the lesson" if self.teaching else "Ready"
        alarm = self.stopped or not self.connected
        self._state.content = note(state, "state", "alarm" if alarm else "heading")
        self._release.visible = self.stopped

    def say(self, text: str) -> None:
        """Show `text` as the outcome of the last command."""
        self._message.content = note(text, "status")

    def show_report(self, name: str, summary: str) -> None:
        """Show the `summary` of what the robot left out, slowed or bent in the movement `name`."""
        self._report.content = note(summary and f"{name}: {summary}", "report", "warning")

    def show_replay(self, title: str) -> None:
        """Say that the figure in the scene is the clip with this `title`. Empty for live."""
        self._replaying.content = note(title and f"Playing back: {title}", "replay", "replay")

    def show_history(self, undo: str, redo: str) -> None:
        """Offer the changes that `undo` and `redo` name. An empty one is not offered."""
        for button, verb, change in ((self._undo, "Undo", undo), (self._redo, "Redo", redo)):
            button.label, button.visible = f"{verb}: {shortened(change, 32)}", bool(change)
