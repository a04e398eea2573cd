"""The Library tab: listing, playing, renaming, deleting and overriding what has been taught."""

from typing import Any

import viser

from primitive_core.library import Library
from primitive_learning.training.examples import exemplar_motions
from primitives.view.charts import table
from primitives.view.controls.commands import TYPING, Callbacks, Commands
from primitives.view.controls.overrides import OverrideControls
from primitives.view.descriptions import facts
from primitives.view.replay import Replay

_ALL = "All"


class LibraryControls:
    """The buttons act on the chosen example, or with `All` on the whole primitive.

    Args:
        gui: Where the controls are added.
        library: What they list.
        replay: What plays a movement in the scene.
        commands: What they ask of.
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
        self._replay = replay
        self._list = gui.add_html("")
        self._choice: Any = gui.add_dropdown("Primitive", library.names)
        self._facts = gui.add_html("")
        self._example: Any = gui.add_dropdown("Example", [_ALL])
        self._play = gui.add_button("")
        name = gui.add_text("New name", "")
        self._rename = gui.add_button("", color="gray")
        self._delete = gui.add_button("", color="orange")
        self._overrides = OverrideControls(gui, commands, callbacks)

        later = callbacks.later
        self._choice.on_update(later(self._choose))
        self._example.on_update(later(self._name_buttons))
        self._play.on_click(later(self._show))
        self._rename.on_click(
            later(lambda: commands.rename(*self._chosen, name.value.strip()), TYPING)
        )
        self._delete.on_click(later(lambda: commands.delete(*self._chosen)))
        self._library = library
        self.show_library(library)

    def show_library(self, library: Library) -> None:
        """List a new `library`. If the chosen primitive has only been renamed, it stays chosen."""
        added = [name for name in library.names if name not in self._library]
        chosen, self._library = self._choice.value, library
        rows = [(p.name, str(len(p.durations)), f"{p.duration():.1f} s") for p in library]
        self._list.content = table(rows, "library", ("Primitive", "Examples", "Lasts"))
        self._choice.options = library.names
        if chosen not in library and added:
            self._choice.value = added[0]
        _, example = self._chosen
        self._choose()
        if example is not None and chosen in library:  # so that Delete twice spares the primitive
            self._example.value = self._example.options[1:][
                min(example, len(library[chosen].durations) - 1)
            ]
            self._name_buttons()

    @property
    def _chosen(self) -> tuple[str, int | None]:
        example = self._example.value
        return self._choice.value, None if example == _ALL else int(example.split(":")[0]) - 1

    def _choose(self) -> None:
        primitive = self._library[self._choice.value]
        self._facts.content = table(facts(primitive), "facts")
        self._overrides.show(primitive)
        examples = (f"{n + 1}: {seconds:.1f} s" for n, seconds in enumerate(primitive.durations))
        self._example.options, self._example.value = [_ALL, *examples], _ALL
        self._name_buttons()

    def _name_buttons(self) -> None:
        _, example = self._chosen
        what = "the primitive" if example is None else f"example {example + 1}"
        self._play.label, self._rename.label = f"Play {what}", f"Rename {what}"
        self._delete.label = f"Delete {what}"

    def _show(self) -> None:
        name, example = self._chosen
        if example is None:
            self._replay.play(self._library[name].motion(), name)
        else:
            motion = exemplar_motions(self._library[name])[example]
            self._replay.play(motion, f"{name}, example {example + 1}")
