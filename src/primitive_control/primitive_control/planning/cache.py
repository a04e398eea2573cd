"""A library as one robot performs it."""

import numpy as np

from primitive_control.model.robot import Robot
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.feed_forward import FeedForward
from primitive_control.planning.planned import PlannedMovement
from primitive_control.planning.request import Request
from primitive_core.arrays import Array
from primitive_core.library import Library
from primitive_core.primitive import Primitive

_MAX_ERROR = 0.2  # radians. A larger error is no fault of the model, and teaches nothing.
_MAX_GAP = 0.1  # of a movement, between two joint states


class PrimitiveCache:
    """Each primitive adapted to the robot, and the feed-forward that has been learned for it.

    Args:
        robot: The robot that performs.
        library: Its primitives.
        mirrored: Whether to prepare them with left and right swapped.
    """

    def __init__(self, robot: Robot, library: Library, mirrored: bool) -> None:
        self._robot, self._mirrored = robot, mirrored
        self._adaptations: dict[tuple[str, bool], Adaptation] = {}
        self._corrections: dict[Adaptation, FeedForward] = {}
        self.library = library
        self._unprepared = list(library.names)

    @property
    def is_prepared(self) -> bool:
        """Whether `next_unprepared` has nothing more to give."""
        return not self._unprepared

    def replace(self, library: Library) -> None:
        """Use another `library`. What is known of its unchanged primitives is kept."""
        old, self.library = self.library, library
        self._adaptations = {
            (name, mirrored): adaptation
            for (name, mirrored), adaptation in self._adaptations.items()
            if name in library and _same(old[name], library[name])
        }
        kept = set(self._adaptations.values())
        self._corrections = {key: value for key, value in self._corrections.items() if key in kept}
        self._unprepared = list(library.names)

    def adapt(self, request: Request) -> Adaptation:
        """The adaptation for `request`. Raises InputError if that is wrong or impossible."""
        primitive = self.library[request.name]
        request.check(primitive)
        key = request.name, request.mirrored
        if key not in self._adaptations:
            self._adaptations[key] = Adaptation(self._robot, primitive, request.mirrored)
        return self._adaptations[key]

    def next_unprepared(self) -> Request | None:
        """A plain request for a primitive that this has not yet named since the library changed."""
        return (
            Request(self._unprepared.pop(0), mirrored=self._mirrored) if self._unprepared else None
        )

    def efforts(self, planned: PlannedMovement) -> Array:
        """(points, joints) N·m: the learned feed-forward along the shape of `planned`."""
        shape, efforts = planned.shape, np.zeros_like(planned.shape.path)
        if planned.adaptation in self._corrections and _is_whole(planned):
            correction = self._corrections[planned.adaptation]
            efforts[:, planned.free] = correction.efforts(
                shape.path[:, planned.free], shape.duration
            )
        return efforts

    def learn(self, planned: PlannedMovement, phases: Array, errors: Array) -> None:
        """Learn from a finished movement, unless something but the dynamics caused its errors.

        Args:
            planned: The movement.
            phases: (samples,) its phase at each joint state.
            errors: (samples, driven joints) radians, the reference minus the robot.
        """
        adaptation, shape = planned.adaptation, planned.shape
        if (
            planned.undisturbed
            and _is_whole(planned)
            and adaptation in self._adaptations.values()
            and np.diff([0, *phases, 1]).max() < _MAX_GAP
            and abs(errors).max() < _MAX_ERROR
        ):
            if adaptation not in self._corrections:
                correction = FeedForward(self._robot, adaptation.primitive, adaptation.joints)
                self._corrections[adaptation] = correction
            path = shape.path[:, planned.free]
            self._corrections[adaptation].learn(path, shape.duration, phases, errors)


def _is_whole(planned: PlannedMovement) -> bool:
    """Whether it has all of its primitive's joints and cycles, which the correction is for."""
    adaptation = planned.adaptation
    whole = (planned.free == adaptation.joints).all()
    return bool(whole) and planned.shape.rhythm == adaptation.primitive.rhythm


def _same(first: Primitive, second: Primitive) -> bool:
    fields = ("joints", "relevant", "weights", "durations", "mixing", "effector", "apex")
    same = all(np.array_equal(getattr(first, field), getattr(second, field)) for field in fields)
    return same and first.rhythm == second.rhythm
