"""The changes that can be made to a running graph's library. Each is saved, and can be undone."""

from collections.abc import Callable, Sequence

from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_learning.teaching.storage import StoredLibrary
from primitive_learning.training import editing
from primitive_learning.training.examples import exemplar_motions
from primitive_learning.training.overrides import Overrides


class LibraryEditor:
    """Each method returns a sentence for the user, or raises `InputError` with one.

    Args:
        stored: The library and its file.
        publish: Called with each new version of the library, before it is saved.

    Attributes:
        library: The version that the graph has.
    """

    def __init__(self, stored: StoredLibrary, publish: Callable[[Library], None]) -> None:
        self.stored, self._publish = stored, publish
        self.library = stored.current()

    def refresh(self) -> Library:
        """Take in what has been done to the file by other means, and return the library."""
        return self._use(self.stored.current())

    def learn(self, name: str, examples: Sequence[Motion]) -> str:
        """Add `examples` to the primitive with this `name`, which is made if need be."""
        taught = editing.add_examples(self.refresh(), name, examples)
        done = f"learned {name!r} from {len(examples)} example(s)"
        if (total := len(taught[name].durations)) > len(examples):
            done += f", {total} in all"
        return self._apply(taught, f"teach {name!r}", done)

    def learn_background(self, example: Motion) -> str:
        """Add an `example` of movement that is no primitive."""
        taught = editing.add_background(self.refresh(), [example])
        return self._apply(taught, "teach a movement as none", "learned that it is no primitive")

    def rename(self, name: str, new_name: str) -> str:
        """Give the primitive with this `name` a `new_name`."""
        what = f"{name!r} to {new_name!r}"
        renamed = editing.rename(self.refresh(), name, new_name)
        return self._apply(renamed, f"rename {what}", f"renamed {what}")

    def override(self, name: str, choices: Overrides) -> str:
        """Replace the user's `choices` for the primitive with this `name`."""
        changed = editing.override(
            self.refresh(),
            name,
            moves=choices.parts,
            led_by=choices.effector,
            rhythmic=choices.rhythmic,
            reset=True,
        )
        return self._apply(changed, f"override {name!r}", f"{name}: {changed[name].describe()}")

    def drop(self, name: str) -> str:
        """Take out the primitive with this `name`."""
        smaller = editing.drop(self.refresh(), [name])
        return self._apply(smaller, f"drop {name!r}", f"dropped {name!r}")

    def drop_example(self, name: str, index: int) -> str:
        """Take the example at `index`, counted from 0, out of the primitive with this `name`."""
        what = f"an example of {name!r}"
        smaller = editing.drop_example(self.refresh(), name, index)
        return self._apply(smaller, f"drop {what}", f"dropped {what}")

    def move_example(self, name: str, index: int, new_name: str) -> str:
        """Give one example another name.

        Args:
            name: The primitive that has it. That goes too, if this is its only example.
            index: Its place there, counted from 0.
            new_name: The primitive that gains it, which is made if need be.
        """
        library = self.refresh()
        examples = exemplar_motions(library[name])
        if not 0 <= index < len(examples):
            raise InputError(
                f"{name!r} has {len(examples)} example(s), numbered from 0; there is no {index}"
            )
        if new_name in library and library[new_name] is library[name]:
            raise InputError(f"that is already an example of {name!r}")
        moved = editing.add_examples(library, new_name, [examples[index]])
        if len(examples) > 1:
            moved = editing.drop_example(moved, name, index)
        else:
            moved = editing.drop(moved, [name])
        what = f"an example of {name!r} to {new_name!r}"
        return self._apply(moved, f"move {what}", f"moved {what}")

    def undo(self) -> str:
        """Take back the last change."""
        self.refresh()
        change = self.stored.undo()
        self.refresh()
        return f"undid: {change}"

    def redo(self) -> str:
        """Make again the change that was last undone."""
        self.refresh()
        change = self.stored.redo()
        self.refresh()
        return f"redid: {change}"

    def _apply(self, library: Library, change: str, done: str) -> str:
        self._use(library)
        try:
            return f"{done}; saved to {self.stored.keep(library, change)}"
        except InputError as error:
            raise InputError(f"{done}, and it is in use, but not saved: {error}") from None

    def _use(self, library: Library) -> Library:
        if library is not self.library:
            self._publish(library)
            self.library = library
        return library
