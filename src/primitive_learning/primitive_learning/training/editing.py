"""Changing a library: more examples, and renaming, merging and dropping primitives."""

from collections.abc import Sequence
from dataclasses import replace

from primitive_core.errors import InputError
from primitive_core.library import Library
from primitive_core.motion import Motion
from primitive_learning.training.examples import exemplar_motions, learn_primitive, with_exemplars
from primitive_learning.training.overrides import Overrides
from primitive_perception.segmentation.cleaning import clean


def add_examples(library: Library, name: str, examples: Sequence[Motion]) -> Library:
    """A copy of the library with more examples of a primitive.

    Args:
        library: What to change.
        name: The primitive. If the library lacks it, it is made.
        examples: Each holds the movement once, or one bout of a rhythmic movement.
    """
    known = [library[name]] if name in library else []
    return library.with_primitive(learn_primitive(name, examples, known))


def drop_example(library: Library, name: str, index: int) -> Library:
    """A copy of the library in which a primitive is learnt afresh without one of its examples.

    Args:
        library: What to change.
        name: The primitive. It must have another example.
        index: The example's place among its exemplars, from 0, in the order they were added.
    """
    primitive = library[name]
    count = len(primitive.durations)
    if not 0 <= index < count:
        raise InputError(f"{name!r} has {count} example(s), numbered from 0; there is no {index}")
    if count == 1:
        raise InputError(f"that is the only example of {name!r}; drop the primitive instead")
    kept = with_exemplars(primitive, [other for other in range(count) if other != index])
    return library.with_primitive(learn_primitive(primitive.name, [], [kept]))


def add_background(library: Library, motions: Sequence[Motion]) -> Library:
    """A copy of the library with more examples of movement that is no primitive.

    Args:
        library: What to change.
        motions: The examples. Each needs a few frames in which somebody is tracked.
    """
    if any(clean(motion) is None for motion in motions):
        raise InputError("an example of no primitive is too short, or nobody is tracked in it")
    return Library(library, [*library.background, *motions])


def override(
    library: Library,
    name: str,
    *,
    moves: Sequence[str] | None = None,
    led_by: str | None = None,
    rhythmic: bool | None = None,
    reset: bool = False,
) -> Library:
    """A copy of the library in which you say, of one primitive, what its examples would decide.

    The choices are stored with the primitive, and hold when examples are added or dropped.

    Args:
        library: What to change.
        name: The primitive.
        moves: The parts of the body that matter: any of "waist", "neck", "left_arm", "right_arm",
            "left_leg" and "right_leg".
        led_by: The effector: "head", or a hand, elbow, knee or ankle, such as "left_hand".
        rhythmic: Whether it has cycles.
        reset: First forget the earlier choices, so that whatever is not given is found afresh.
    """
    old = library[name]
    earlier = Overrides() if reset else Overrides.of([old])
    overrides = Overrides(
        earlier.parts if moves is None else tuple([moves] if isinstance(moves, str) else moves),
        earlier.effector if led_by is None else led_by,
        earlier.rhythmic if rhythmic is None else rhythmic,
    )
    new = learn_primitive(old.name, [], [old], overrides)
    if new.effector == old.effector and (new.rhythm is None) == (old.rhythm is None):
        # Plans may give its mixing parameters, so those change only if they must.
        new = replace(old, relevant=new.relevant, overridden=new.overridden)
    return library.with_primitive(new)


def rename(library: Library, old: str, new: str) -> Library:
    """A copy of the library with another name for one primitive.

    Args:
        library: What to change.
        old: Its name now.
        new: A name that no other primitive has.
    """
    renamed = replace(library[old], name=new)
    if new in library and library[new] is not library[old]:
        raise InputError(f"there is already a primitive named {new!r}; `merge` joins the two")
    return Library((renamed if p is library[old] else p for p in library), library.background)


def merge(library: Library, names: Sequence[str], into: str) -> Library:
    """A copy of the library in which several primitives are one, with all their exemplars.

    Args:
        library: What to change.
        names: The primitives to join.
        into: The name of the result. If another primitive has that name, it joins them.
    """
    parts = list(dict.fromkeys(library[name] for name in [into] * (into in library) + [*names]))
    if len(parts) < 2:
        raise InputError("merging needs two different primitives; `rename` renames one")
    merged = learn_primitive(into, [], parts)
    kept = (merged if p is parts[0] else p for p in library if p not in parts[1:])
    return Library(kept, library.background)


def drop(library: Library, names: Sequence[str], as_background: bool = False) -> Library:
    """A copy of the library without some primitives.

    Args:
        library: What to change.
        names: The primitives to take out. At least one must remain.
        as_background: Keep their exemplars as background, so that the recogniser does not mistake
            those movements for the ones that remain.
    """
    dropped = list(dict.fromkeys(library[name] for name in names))
    if len(dropped) == len(library):
        raise InputError("that would leave the library empty; delete its file instead")
    background = [m for p in dropped for m in exemplar_motions(p)] if as_background else []
    return Library((p for p in library if p not in dropped), [*library.background, *background])
