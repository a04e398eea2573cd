"""The rest posture: where the joints are when no movement drives them."""

import numpy as np

from primitive_control.model.robot import Robot
from primitive_control.planning.adaptation import Adaptation
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.library import Library

_SAME = 0.02  # radians within which a joint counts as being at rest


class RestPosture:
    """The library's rest posture, unless the robot's file sets another, or a plan overrides both.

    Args:
        robot: The robot.
        library: Its primitives.
        chosen: (JOINTS,) radians that a plan sets, with NaN where it leaves the library's.
        mirrored: Whether left and right are swapped.

    Attributes:
        angles: (JOINTS,) radians: the posture on the human model.
        pose: (joints,) radians: the posture on the robot.
    """

    def __init__(
        self, robot: Robot, library: Library, chosen: Array | None = None, mirrored: bool = False
    ) -> None:
        self._robot, self._chosen, self._mirrored = robot, chosen, mirrored
        self.adopt(library)

    def adopt(self, library: Library) -> None:
        """Take the posture from another `library`."""
        chosen = self._chosen
        angles = (
            library.rest if chosen is None else np.where(np.isnan(chosen), library.rest, chosen)
        )
        self.angles = human.mirror_angles(angles) if self._mirrored else angles
        self.pose = self._robot.rest_pose(self.angles, from_file=chosen is None)

    def during(self, adaptation: Adaptation) -> Array:
        """(joints,) radians for the limbs that are idle while `adaptation` is performed.

        They are as its own teachers held them, so that a wave taught beside the built-in strikes
        keeps no fist up. A posture that a plan chose holds throughout.
        """
        return adaptation.rest if self._chosen is None else self.pose

    def supporting(self, adaptation: Adaptation) -> np.ndarray:
        """(joints,) mask of the idle joints that move as the teachers' did during `adaptation`.

        They are its supporting joints, unless a plan or the robot's file says how they rest.
        """
        taught = self._robot.rest_pose(adaptation.primitive.rest, from_file=False)
        overridden = abs(taught - self.during(adaptation))[adaptation.supporting] > _SAME
        return adaptation.supporting & (self._chosen is None and not overridden.any())

    def differs(self, poses: Array) -> np.ndarray:
        """(joints,) mask of those that leave the posture in any of the (n, joints) `poses`."""
        return abs(poses - self.pose).max(axis=0) > _SAME
