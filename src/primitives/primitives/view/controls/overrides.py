"""Saying which limbs a primitive moves, what leads it, and whether it is rhythmic."""

from typing import Any

import viser

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.primitive import Primitive
from primitive_learning.training.overrides import EFFECTORS, Overrides
from primitives.view.controls.commands import Callbacks, Commands
from primitives.view.descriptions import body_part

_AS_FOUND = "From the examples"
_LEADS = {_AS_FOUND: None} | {body_part(effector): effector for effector in EFFECTORS}
_RHYTHMS = {_AS_FOUND: None, "Rhythmic": True, "Not rhythmic": False}


class OverrideControls:
    """A folder that opens on the chosen primitive's limbs, lead and rhythm.

    Args:
        gui: Where the controls are added.
        commands: What they ask of.
        callbacks: Where their clicks wait.
    """

    _primitive: Primitive

    def __init__(self, gui: viser.GuiApi, commands: Commands, callbacks: Callbacks) -> None:
        self._commands = commands
        with gui.add_folder("Change limbs, lead or rhythm", expand_by_default=False):
            self._parts: dict[str, Any] = {
                part: gui.add_checkbox(body_part(part), False) for part in human.PARTS
            }
            self._lead: Any = gui.add_dropdown("Lead", list(_LEADS))
            self._rhythm: Any = gui.add_dropdown("Repeats", list(_RHYTHMS))
            self._refusal = gui.add_markdown("")
            apply = gui.add_button("Apply")
            self._reset = gui.add_button("Let the examples decide", color="gray")
        apply.on_click(callbacks.later(self._apply))
        self._reset.on_click(
            callbacks.later(lambda: commands.override(self._primitive.name, Overrides()))
        )

    def show(self, primitive: Primitive) -> None:
        """Set the controls as `primitive` is now."""
        self._primitive, chosen = primitive, Overrides.of([primitive])
        for part, box in self._parts.items():
            box.value = part in primitive.parts
        self._lead.value = body_part(chosen.effector) if chosen.effector else _AS_FOUND
        self._rhythm.value = next(k for k, v in _RHYTHMS.items() if v is chosen.rhythmic)
        self._refusal.content, self._reset.disabled = "", not primitive.overridden

    def _apply(self) -> None:
        primitive = self._primitive
        ticked = tuple(part for part, box in self._parts.items() if box.value)
        as_found = ticked == primitive.parts and "relevant" not in primitive.overridden
        try:
            choices = Overrides(
                None if as_found else ticked, _LEADS[self._lead.value], _RHYTHMS[self._rhythm.value]
            )
        except InputError as error:
            self._refusal.content = f"Not applied: {str(error).replace('_', ' ')}."
        else:
            self._commands.override(primitive.name, choices)
