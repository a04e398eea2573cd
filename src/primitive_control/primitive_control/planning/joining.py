"""Keeping the way from the robot's state onto a movement clear of the body."""

from dataclasses import replace
from weakref import WeakKeyDictionary

import numpy as np

from primitive_control.model.collisions import SLACK
from primitive_control.model.robot import Robot
from primitive_control.model.trajectory import Trajectory
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_core.arrays import Array

_ALIKE = 0.08  # metres within which two ways need about the same bending
_REMEMBERED = 4  # ways onto each primitive


class Joining:
    """Bends each way clear. A like way onto the same primitive gives the first guess.

    Args:
        robot: The robot.
        avoidance: Its self-collision avoidance.
    """

    def __init__(self, robot: Robot, avoidance: SelfCollisionAvoidance) -> None:
        self._collisions, self._avoidance = robot.collisions, avoidance
        self._known: WeakKeyDictionary[Adaptation, list[tuple[Trajectory, Trajectory]]]
        self._known = WeakKeyDictionary()

    def clear(
        self, way: Trajectory, onto: Trajectory, adaptation: Adaptation, movable: np.ndarray
    ) -> Trajectory:
        """The way, bent clear between its ends. It is the same object if it needs no bending.

        Args:
            way: For every joint, from the robot's state until it has converged.
            onto: What it converges on, which is clear already.
            adaptation: The primitive.
            movable: (joints,) mask of those that may give way.
        """
        travel, times = self._collisions.travel, way.times
        if travel(way.positions - onto.at(times).positions).max() < SLACK:
            return way
        known, guess = self._known.setdefault(adaptation, []), way
        for before, after in known:
            alike = np.interp(times, times[[0, -1]], before.times[[0, -1]])
            if travel((old := before.at(alike).positions) - way.positions).max() < _ALIKE:
                guess = _shifted(way, (after.at(alike).positions - old) * movable)
        free = guess.columns(movable)
        bent = self._avoidance.around(free, movable, way.positions, [times[0], times[-1]])
        if bent is free:
            return guess
        offset = np.zeros_like(way.positions)
        offset[:, movable] = bent.positions - way.positions[:, movable]
        clear = _shifted(way, offset)
        if guess is way and len(known) < _REMEMBERED:
            known.append((way, clear))
        return clear


def _shifted(trajectory: Trajectory, offset: Array) -> Trajectory:
    velocities = trajectory.velocities + np.gradient(offset, trajectory.times, axis=0)
    return replace(trajectory, positions=trajectory.positions + offset, velocities=velocities)
