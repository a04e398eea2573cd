"""Where the person comes from: the camera's picture, and the recording's position."""

from typing import Any

import viser

from primitives.view.charts import note, picture
from primitives.view.controls.commands import Callbacks, Commands


class SourceControls:
    """A window that appears once there is a camera or a recording.

    Args:
        gui: Where the window is added.
        commands: What its controls ask of.
        callbacks: Where their clicks wait.

    Attributes:
        window: For placing it.
    """

    def __init__(self, gui: viser.GuiApi, commands: Commands, callbacks: Callbacks) -> None:
        self._start, self._paused = 0.0, False
        self.window = gui.add_panel(visible=False)
        with self.window.add_tab("Source"):
            self._problem, self._picture = gui.add_html(""), gui.add_html("")
            self._scrubber: Any = gui.add_slider(
                "Time (s)", 0.0, 1.0, 0.01, 0.0, marks=(), visible=False
            )
            self._pause = gui.add_button("Pause", color="gray", visible=False)
        self._pause.on_click(callbacks.later(lambda: commands.set_paused(not self._paused)))

        @self._scrubber.on_update
        async def _(event: Any) -> None:  # async, so that it reads the value before the next one
            position = self._start + event.target.value
            await callbacks.later(lambda: commands.seek(position))(event)

    def show_playback(self, start: float, end: float, position: float, paused: bool) -> None:
        """Show the recording's state.

        Args:
            start, end, position: Seconds, on the recording's own axis.
            paused: Whether it is paused.
        """
        self._start, self._paused = start, paused
        self._pause.label = "Play" if paused else "Pause"
        self._scrubber.max = max(round(end - start, 2), 0.01)
        self._scrubber.value = round(position - start, 2)
        self._scrubber.visible = self._pause.visible = True
        self._fit()

    def show_picture(self, jpeg: bytes) -> None:
        """Show the camera's picture, given as the bytes of a `jpeg` file. Empty removes it."""
        self._picture.content = picture(jpeg) if jpeg else ""
        self._fit()

    def show_camera_problem(self, text: str) -> None:
        """Show `text` above the picture, such as that the person is out of frame."""
        self._problem.content = note(text, "camera-status", "alarm")
        self._fit()

    def _fit(self) -> None:
        self.window.visible = bool(
            self._pause.visible or self._picture.content or self._problem.content
        )
