"""The page's controls. What the user asks for is queued, for the node to carry out."""

from __future__ import annotations

import asyncio
import contextlib
import math
import queue
from collections.abc import Callable
from typing import Any, Protocol

import viser

from primitive_control.executive.request import Request
from primitive_core.library import Library
from primitives.view.charts import note

_TYPING = 0.5  # seconds by which the last letters typed can arrive after the click that follows


class Commands(Protocol):
    """What the page can ask of the graph."""

    def perform(self, request: Request) -> None: ...
    def move_target(self, target: tuple[float, ...]) -> None: ...
    def set_stopped(self, stopped: bool) -> None: ...
    def set_paused(self, paused: bool) -> None: ...
    def seek(self, position: float) -> None: ...
    def teach(self, name: str, count: int) -> None: ...


class Panel:
    """viser calls back on threads of its own; `carry_out` runs their commands on the caller's."""

    def __init__(
        self,
        gui: viser.GuiApi,
        target: viser.TransformControlsHandle,
        library: Library,
        commands: Commands,
    ) -> None:
        self._gui, self._target, self._library, self._commands = gui, target, library, commands
        self._pending: queue.Queue[Callable[[], None]] = queue.Queue(maxsize=256)
        self._paused = False
        gui.configure_theme(
            control_layout="fixed", control_width="large", show_logo=False, show_share_button=False
        )
        self._stop = gui.add_button("Stop the robot", color="red")
        self._release = gui.add_button("Release the robot", visible=False)
        self._stop.on_click(self._later(lambda: commands.set_stopped(True)))
        self._release.on_click(self._later(lambda: commands.set_stopped(False)))
        self._status = gui.add_html(note("Ready.", "status"))
        with gui.add_folder("Recognition"):
            self.beliefs, self.timeline = gui.add_html(""), gui.add_html("")
        self._add_playback()
        self._add_perform()
        self._add_teach()

    def carry_out(self) -> None:
        while not self._pending.empty():
            self._pending.get()()

    def say(self, text: str) -> None:
        self._status.content = note(text, "status")

    def show_stopped(self, stopped: bool) -> None:
        self._release.visible = self._go.disabled = stopped

    def show_library(self, library: Library) -> None:
        self._library = library
        self._choice.options = library.names
        self._choose()

    def show_playback(self, start: float, end: float, position: float, paused: bool) -> None:
        self._recording.visible = True
        self._start, self._paused = start, paused
        self._pause.label = "Play" if paused else "Pause"
        self._scrubber.max = max(round(end - start, 2), 0.01)
        self._scrubber.value = round(position - start, 2)

    def _add_playback(self) -> None:
        self._start = 0.0
        self._recording: viser.GuiFolderHandle = self._gui.add_folder("Recording", visible=False)
        with self._recording:
            self._scrubber: Any = self._gui.add_slider("Time (s)", 0.0, 1.0, 0.01, 0.0, marks=())
            self._pause: viser.GuiButtonHandle = self._gui.add_button("Pause", color="gray")
        self._pause.on_click(self._later(lambda: self._commands.set_paused(not self._paused)))

        @self._scrubber.on_update
        async def _(event: Any) -> None:  # async, so that it reads the value before the next one
            position = self._start + event.target.value
            await self._later(lambda: self._commands.seek(position))(event)

    def _add_perform(self) -> None:
        gui = self._gui
        self._sliders: list[viser.GuiSliderHandle[float]] = []
        self._performing = gui.add_folder("Perform")
        with self._performing:
            self._choice = gui.add_dropdown("Primitive", self._library.names, order=0)
            self._aim: Any = gui.add_checkbox(
                "Aim at the ball", False, order=2, hint="Drag the red ball to move the target."
            )
            self._go = gui.add_button("Perform", order=3)
        self._choice.on_update(self._later(self._choose))
        self._aim.on_update(self._later(self._show_aim))
        self._target.on_update(self._later(self._drag))
        self._go.on_click(self._later(self._perform))
        self._choose()

    def _add_teach(self) -> None:
        with self._gui.add_folder("Teach"):
            name = self._gui.add_text("Name", "")
            count = self._gui.add_slider("Examples", 1, 10, 1, 3)
            upcoming = self._gui.add_button("Teach the next movements")
            last = self._gui.add_button("Teach the movement just seen", color="gray")
        upcoming.on_click(
            self._later(lambda: self._commands.teach(name.value, count.value), _TYPING)
        )
        last.on_click(self._later(lambda: self._commands.teach(name.value, 0), _TYPING))

    def _choose(self) -> None:
        """Make the sliders of the chosen primitive: its duration, then its mixing parameters."""
        primitive = self._library[self._choice.value]
        for slider in self._sliders:
            slider.remove()
        own, names = primitive.duration(), [f"Mixing: {name}" for name in primitive.parameters]
        ranges = [
            ("Duration (s)", own / 2, own * 3, own),
            *zip(names, *primitive.bounds, primitive.typical_mixing, strict=True),
        ]
        with self._performing:
            self._sliders = [self._slider(*row, 1 + i / 100) for i, row in enumerate(ranges)]
        self._target.position = primitive.target()
        self._show_aim()

    def _slider(self, name: str, low: float, high: float, value: float, order: float) -> Any:
        digits = 2 - math.floor(math.log10(max(high - low, 1e-3)))
        low, high, value = (round(float(number), digits) for number in (low, high, value))
        step = 10.0**-digits
        return self._gui.add_slider(
            name, low, max(high, low + step), step, value, marks=(), order=order
        )

    def _show_aim(self) -> None:
        for slider in self._sliders[1:]:
            slider.disabled = self._aim.value

    def _drag(self) -> None:
        self._aim.value = True
        self._show_aim()
        self._commands.move_target(tuple(self._target.position))

    def _perform(self) -> None:
        duration, *mixing = (float(slider.value) for slider in self._sliders)
        aim = (None, self._target.position) if self._aim.value else (mixing, None)
        self._commands.perform(Request(self._choice.value, duration, *aim))

    def _later(self, command: Callable[[], None], delay: float = 0.0) -> Callable[[Any], Any]:
        async def callback(event: Any) -> None:
            if event.client is not None:  # and not a change that was made from here
                await asyncio.sleep(delay)
                with contextlib.suppress(queue.Full):
                    self._pending.put_nowait(command)

        return callback
