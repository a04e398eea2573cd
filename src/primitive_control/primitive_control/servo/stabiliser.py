"""Feedback on the centre of mass, from the joint states and an IMU, and the detection of a fall.

The IMU gives the base's tilt and its rate. The planted feet give its place and its heading. The
legs' PD gains already resist a sway, but barely damp it, so the centre of pressure is moved by

    Δp = gain · (c − c_ref) + time · (ċ − ċ_ref),

which the feed-forward efforts bring about.
"""

import mujoco
import numpy as np

from primitive_control.model.balance_filter import Reference
from primitive_control.model.floating_body import FloatingBody
from primitive_control.model.stance import Imu, Stance
from primitive_core.arrays import Array, normalized

_GAIN, _TIME = 0.5, 0.3  # no unit, and seconds
_LEVELLING = 0.1  # the weight of each reading in the running mean of the soles' roll
_FALLEN = 0.5  # radians between the measured and the planned tilt: far past any recovery


class Stabiliser:
    """Compares the robot with its reference.

    Args:
        stance: The robot's.

    Attributes:
        shift: (2,) metres: Δp.
        tipping: (2,) radians and rad/s by which a planted sole has rolled to the right.
        base_pose: (7,) the estimate of x, y, z and wxyz of the base frame in the world.
        fallen: Whether the robot lay or was past saving at the last reading.
        standing: Whether it was then also over its soles, and those flat. One that has fallen
            into a sitting pose is upright, but does not stand.
    """

    def __init__(self, stance: Stance) -> None:
        self._stance, self._body = stance, FloatingBody(stance)
        self.shift, self.tipping, self.fallen = np.zeros(2), np.zeros(2), False
        self.standing = True
        self._level = 0.0  # the roll that flat soles seem to have, from the bias of the IMU
        self.base_pose = np.concatenate([stance.origin, [1, 0, 0, 0]])

    def observe(
        self, reference: Reference, positions: Array, velocities: Array, imu: Imu | None
    ) -> None:
        """Take the robot's state.

        Args:
            reference: What it should be.
            positions, velocities: (joints,) measured, in rad and rad/s.
            imu: The newest reading. With none there is no feedback, and no fall is seen.
        """
        stance, body = self._stance, self._body
        if imu is None:
            self.shift, self.tipping = np.zeros((2, 2))
            self.base_pose = stance.base_pose(stance.coordinates(positions))
            return
        shares = np.array(reference.planted) / sum(reference.planted)
        body.move(reference.positions, reference.velocities)
        wanted = self._sway(shares, reference.velocities)

        coordinates = np.concatenate([np.zeros(3), imu.orientation, positions])
        rates = np.concatenate([np.zeros(3), imu.angular_velocity, velocities])
        body.move(coordinates, rates)
        leftwards = shares @ body.turns[:, :, 1]
        heading = np.arctan2(-leftwards[0], leftwards[1])
        cosine, sine = np.cos(heading), np.sin(heading)
        unturn = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]])
        self.shift = (unturn @ self._sway(shares, rates) - wanted)[:2]
        rolling = unturn[0] @ (shares @ (body.jacobians[:, 3:] @ rates))
        if all(reference.planted):
            self._level += _LEVELLING * (leftwards[2] - self._level)
        self.tipping = np.array([leftwards[2] - self._level, rolling])

        coordinates[:3] = shares @ (stance.homes - body.soles @ unturn.T)
        about_z = np.array([np.cos(heading / 2), 0, 0, -np.sin(heading / 2)])
        mujoco.mju_mulQuat(coordinates[3:7], about_z, imu.orientation)
        self.base_pose = stance.base_pose(coordinates)
        self.fallen = _up(imu.orientation) @ _up(reference.positions[3:7]) < np.cos(_FALLEN)
        lean = normalized(body.centre - shares @ body.soles)
        self.standing = not self.fallen and min(lean[2], *body.turns[:, 2, 2]) > np.cos(_FALLEN)

    def _sway(self, shares: Array, velocities: Array) -> Array:
        """(3,) gain · c + time · ċ, both taken from the planted soles."""
        body = self._body
        moving = shares @ (body.jacobians[:, :3] @ velocities)
        return _GAIN * (body.centre - shares @ body.soles) + _TIME * (body.velocity - moving)


def _up(orientation: Array) -> Array:
    """(3,) the world's z in the frame that a wxyz quaternion turns."""
    w, x, y, z = orientation
    return np.array([2 * (x * z - w * y), 2 * (y * z + w * x), 1 - 2 * (x * x + y * y)])
