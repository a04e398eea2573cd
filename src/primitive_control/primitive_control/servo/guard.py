"""The motor controller's guard against self-collision, whatever a behaviour asks.

Every window of the reference is checked to its end. One that is not clear is steered by velocity
dampers (Faverjon and Tournassoud): two parts with room d between them may close at d / T at most.
"""

import numpy as np

from primitive_control.model.collisions import DAMPING
from primitive_control.model.least_squares import separating_step
from primitive_control.model.limits import STEP
from primitive_control.model.robot import Robot
from primitive_control.servo.arbitration import Setpoints
from primitive_core import human
from primitive_core.arrays import Array

_FLOOR = -0.007  # metres of room below which a window is not clear. The planner aims at 0.
_CLOSING_TIME = 0.06  # seconds: T
_NEAR = (0.03, 0.15)  # metres: the least and the most room at which a pair is steered
_ASTRAY = 0.15  # radians from its setpoint, beyond which a joint that is held back may be caught
_STALLED, _PATIENCE = 0.5, 0.1  # rad/s, and for how many seconds, at which a limb is caught
_UNWINDING = 2.0  # seconds for which a limb that is caught may be led away

# Where a limb that is caught is led: the arms out to the sides, and the legs a little apart.
_SPREAD = {"shoulder_elevation": 1.2, "shoulder_sweep": 0.4, "elbow": 0.3, "hip_abduction": 0.25}


class CollisionGuard:
    """Keeps the parts of the body out of each other.

    Args:
        robot: The robot that is guarded.
    """

    def __init__(self, robot: Robot) -> None:
        self._robot, self._collisions = robot, robot.collisions
        spread = np.array([_SPREAD.get(joint.partition("_")[2], 0) for joint in human.JOINTS])
        self._spread = robot.retargeter.pose(spread)
        self._caught = np.zeros(len(robot.joints), dtype=bool)
        self._since = -np.inf  # when the limbs last moved freely, or were found to be caught

    def allows(self, path: Array) -> bool:
        """Whether a (points, joints) `path` stays clear, or gets no deeper than it starts."""
        near = self._collisions.contacts(self._collisions.filled(path), 0, gradients=False)
        deep = near.room < _FLOOR
        for pair in np.unique(near.pairs[deep]):
            own = near.pairs == pair
            if near.room[own].min() < near.room[own & (near.poses == 0)].min(initial=0) - 1e-9:
                return False
        return True

    def steer(self, positions: Array, velocities: Array, wanted: Array, free: np.ndarray) -> Array:
        """Take from some velocities whatever would drive parts together, so that they slide.

        Args:
            positions, velocities: (joints,) at the start of a step, in rad and rad/s.
            wanted: (joints,) rad/s at its end.
            free: (joints,) a mask of those that may give way.

        Returns:
            (joints,) rad/s.
        """
        collisions, pose = self._collisions, positions + velocities * STEP
        reach = _CLOSING_TIME * collisions.travel(np.maximum(abs(wanted), abs(velocities)))
        near = collisions.contacts(pose[None], min(max(float(reach), _NEAR[0]), _NEAR[1]))
        robot = self._robot
        stuck = (pose < robot.lower + 0.02) | (pose > robot.upper - 0.02)
        wanted = wanted * np.where(wanted > 0, pose < robot.upper, pose > robot.lower)
        shortfall = -near.room / _CLOSING_TIME - near.gradients @ wanted
        compliance = collisions.compliance * free * np.where(stuck, 0.02, 1)
        return wanted + separating_step(near.gradients, shortfall, compliance, DAMPING)

    def redirect(
        self, time: float, positions: Array, velocities: Array, setpoints: Setpoints, held: bool
    ) -> Setpoints:
        """Lead a limb that is caught, as behind the back, outwards until its way is clear.

        A limb whose setpoint is itself inside the body is not caught: it stays as near as it can.

        Args:
            time: Seconds on the robot's clock.
            positions, velocities: (joints,) the reference, in rad and rad/s.
            setpoints: What the behaviours ask for from then on.
            held: Whether the guard changed the last window.

        Returns:
            The setpoints to follow.
        """
        collisions, wanted = self._collisions, setpoints.wanted[0]
        goal = np.where(wanted, setpoints.positions[0], positions)
        goal = np.clip(goal, self._robot.lower, self._robot.upper)
        if self._caught.any():
            if not 0 <= time - self._since < _UNWINDING or self.allows(np.array([positions, goal])):
                self._caught[:], self._since = False, time
        elif not held or abs(velocities).max() > _STALLED or time < self._since:
            self._since = time
        elif time - self._since > _PATIENCE:
            self._since = time
            if collisions.contacts(goal[None], 0, gradients=False).room.min(initial=0) > _FLOOR:
                limbs = set(collisions.limbs[abs(goal - positions) > _ASTRAY]) - {""}
                self._caught = np.array([limb in limbs for limb in collisions.limbs])
        if not self._caught.any():
            return setpoints
        led = self._caught & setpoints.wanted
        still = (values * ~led for values in setpoints[2:])
        return Setpoints(setpoints.wanted, np.where(led, self._spread, setpoints.positions), *still)
