"""The Perform tab: asking the robot for one movement."""

import math
from typing import Any

import viser

from primitive_control.planning.request import Request
from primitive_core.library import Library
from primitives.view.controls.commands import Callbacks, Commands
from primitives.view.descriptions import slider_names

_LEAST_RANGE = 1e-6  # a mixing parameter that spans less gets no slider
_MOST_CYCLES = 20  # on the slider, unless more were taught


class PerformControls:
    """A primitive, its pace and cycles, and either its mixing parameters or a target.

    Args:
        gui: Where the controls are added.
        library: What can be performed.
        target: The ball in the scene, whose position is in the robot's base frame.
        commands: What the controls ask of.
        callbacks: Where their clicks wait.
    """

    def __init__(
        self,
        gui: viser.GuiApi,
        library: Library,
        target: viser.TransformControlsHandle,
        commands: Commands,
        callbacks: Callbacks,
    ) -> None:
        self._gui, self._library, self._target, self._commands = gui, library, target, commands
        self._mixing: dict[int, Any] = {}  # the slider of each parameter that has one
        self._choice = gui.add_dropdown("Primitive", library.names)
        self._pace = gui.add_slider("Faster (×)", 0.3, 2.0, 0.05, 1.0, marks=())
        self._cycles: Any = gui.add_slider("Cycles", 1, _MOST_CYCLES, 1, 1, marks=())
        self._folder = gui.add_folder("Aim")
        with self._folder:
            self._aim: Any = gui.add_checkbox(
                "At the ball", False, order=2, hint="Drag the red ball to move the target."
            )
        self._go = gui.add_button("Perform")
        self._choice.on_update(callbacks.later(self._choose))
        self._aim.on_update(callbacks.later(self._show_aim))
        self._target.on_update(callbacks.later(self._drag))
        self._go.on_click(callbacks.later(self._perform))
        self._choose()

    def show_library(self, library: Library) -> None:
        """Offer the primitives of a new `library`."""
        self._library = library
        self._choice.options = library.names
        self._choose()

    def show_stopped(self, stopped: bool) -> None:
        """Offer nothing while the robot is `stopped`."""
        self._go.disabled = stopped

    def _choose(self) -> None:
        primitive = self._library[self._choice.value]
        for slider in self._mixing.values():
            slider.remove()
        rows = zip(
            slider_names(primitive), *primitive.bounds, primitive.typical_mixing, strict=True
        )
        with self._folder:
            self._mixing = {
                index: self._slider(name, low, high, value, order=index / 100)
                for index, (name, low, high, value) in enumerate(rows)
                if high - low > _LEAST_RANGE
            }
        self._cycles.visible = primitive.rhythm is not None
        if primitive.rhythm:
            self._cycles.max = max(_MOST_CYCLES, primitive.rhythm.cycles)
            self._cycles.value = primitive.rhythm.cycles
        self._target.position = primitive.target()
        self._show_aim()

    def _slider(self, name: str, low: float, high: float, value: float, order: float) -> Any:
        digits = 2 - math.floor(math.log10(high - low))
        low, high, value = (round(float(number), digits) for number in (low, high, value))
        return self._gui.add_slider(name, low, high, 10.0**-digits, value, marks=(), order=order)

    def _show_aim(self) -> None:
        for slider in self._mixing.values():
            slider.disabled = self._aim.value

    def _drag(self) -> None:
        self._aim.value = True
        self._show_aim()
        self._commands.move_target(tuple(self._target.position))

    def _perform(self) -> None:
        primitive = self._library[self._choice.value]
        mixing = primitive.typical_mixing.tolist()
        for index, slider in self._mixing.items():
            mixing[index] = float(slider.value)
        # At its own pace no duration is asked for, so a slow robot may take longer, and say so.
        pace = float(self._pace.value)
        cycles = int(self._cycles.value) if primitive.rhythm else None
        bout = primitive.with_cycles(cycles) if cycles else primitive
        duration = None if math.isclose(pace, 1) else bout.duration(mixing) / pace
        chosen, target = (None, self._target.position) if self._aim.value else (mixing, None)
        self._commands.perform(Request(primitive.name, duration, chosen, target, cycles=cycles))
