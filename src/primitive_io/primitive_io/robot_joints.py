"""Telling a robot's joint states from a person's angles, with which they share some names."""

from collections.abc import Iterable

from primitive_core import human
from primitive_core.errors import InputError
from primitive_core.text import words
from primitive_io.tables.text import quoted

_AXES = {"pitch", "roll", "yaw"}


def refuse_robot(names: Iterable[str], known: Iterable[str]) -> None:
    """Raise if shoulders or hips are given as a robot's hinges, and not as the human model's swing.

    Reading only the joints that share a name would give elbows on arms that point nowhere.

    Args:
        names: What the file calls each series of angles.
        known: The joints of the human model among them.
    """
    given = {joint.split("_")[1] for joint in known if joint in human.JOINTS}
    for name in names:
        parts = set(words(name))
        if parts & _AXES and parts & ({"shoulder", "hip"} - given):
            raise InputError(
                f"these are a robot's joint states ({quoted(name)}), not a person's movement. Give "
                "the recording or the human/joint_states topic that the robot followed, or write a "
                "primitive's human angles with `primitives export`"
            )
