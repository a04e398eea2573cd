"""Changing a library: more examples, and renaming, merging and dropping primitives."""

from collections.abc import Sequence
from dataclasses import replace

from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_learning.training.examples import exemplar_motions, learn_primitive


def add_examples(library: Library, name: str, examples: Sequence[Motion]) -> Library:
    """With a new primitive, or with these examples added to the one that has the name."""
    known = [library[name]] if name in library else []
    return library.with_primitive(learn_primitive(name, examples, known))


def rename(library: Library, old: str, new: str) -> Library:
    """With another name for one primitive."""
    renamed = replace(library[old], name=new)
    if new in library and library[new] is not library[old]:
        raise InputError(f"there is already a primitive named {new!r}; `merge` joins the two")
    return Library((renamed if p is library[old] else p for p in library), library.background)


def merge(library: Library, names: Sequence[str], into: str) -> Library:
    """With one primitive, `into`, that has the exemplars of these, and its own if it exists."""
    parts = list(dict.fromkeys(library[name] for name in [into] * (into in library) + [*names]))
    if len(parts) < 2:
        raise InputError("merging needs two different primitives; `rename` renames one")
    merged = learn_primitive(into, [], parts)
    kept = (merged if p is parts[0] else p for p in library if p not in parts[1:])
    return Library(kept, library.background)


def drop(library: Library, names: Sequence[str], as_background: bool = False) -> Library:
    """Without these primitives. As background, they are not mistaken for those that remain."""
    dropped = list(dict.fromkeys(library[name] for name in names))
    if len(dropped) == len(library):
        raise InputError("that would leave the library empty; delete its file instead")
    background = [m for p in dropped for m in exemplar_motions(p)] if as_background else []
    return Library((p for p in library if p not in dropped), [*library.background, *background])
