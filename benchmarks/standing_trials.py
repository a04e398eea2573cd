"""Measuring a standing robot against the simulator's truth, and making its life difficult."""

from collections import deque

import numpy as np
from scipy.spatial.transform import Rotation

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.stance import Imu
from primitive_control.simulation.rehearsal import Rehearsal

ON_THE_FLOOR = 0.004  # metres, of a sole's centre
# Of a consumer-grade unit with its own filter: radians of bias and of noise, and rad/s of noise.
TILT_BIAS, TILT_NOISE, GYRO_NOISE = np.radians(0.5), np.radians(0.1), 0.01


def in_world(rehearsal, points):
    """(states, n, 3) `points` of the base frame, placed by the base's true pose."""
    base = rehearsal.base.angles
    rotations = Rotation.from_quat(base[:, [4, 5, 6, 3]]).as_matrix()
    return base[:, None, :3] + points @ rotations.swapaxes(1, 2)


def soles(rehearsal):
    """(states, 2, 3) the soles' centres in the world."""
    return in_world(rehearsal, rehearsal.robot.stance.legs.soles(rehearsal.motion.angles)[0])


def link(rehearsal, body):
    """(states, 3) a link's origin in the world."""
    positions = Dynamics(rehearsal.robot.model).poses(rehearsal.motion.angles)[0]
    return in_world(rehearsal, positions[:, [body]])[:, 0]


def slip(rehearsal):
    """The farthest that a sole on the floor has been from where it started, in metres."""
    places = soles(rehearsal)
    away = np.linalg.norm(places[..., :2] - places[0, :, :2], axis=-1)
    return away[places[..., 2] < ON_THE_FLOOR].max()


def stays_up(rehearsal):
    """Whether the robot never fell."""
    heights = rehearsal.base.angles[:, 2]
    return bool(heights.min() > 0.3 * heights[0] and not rehearsal.controller.fallen)


def stands(rehearsal):
    """Whether the robot never fell, and is now on both feet."""
    return stays_up(rehearsal) and bool(soles(rehearsal)[-1, :, 2].max() < ON_THE_FLOOR)


class Imperfect(Rehearsal):
    """Every measurement reaches the controllers 10 ms late, and the IMU is biased and noisy."""

    def __init__(self, robot, library, mass_scale=1.0):
        self._readings, self._random = deque(maxlen=2), np.random.default_rng(0)
        super().__init__(robot, library, mass_scale=mass_scale)

    def _measure(self):
        time, positions, velocities, imu = super()._measure()
        error = TILT_BIAS * np.array([0.7, 0.7, 0]) + self._random.normal(0, TILT_NOISE, 3)
        turned = Rotation.from_quat(imu.orientation[[1, 2, 3, 0]]) * Rotation.from_rotvec(error)
        rates = imu.angular_velocity + self._random.normal(0, GYRO_NOISE, 3)
        self._readings.append((positions, velocities, Imu(turned.as_quat()[[3, 0, 1, 2]], rates)))
        return time, *self._readings[0]


def stop(rehearsal):
    """What the `stop` service does."""
    rehearsal.controller.stop()
    rehearsal.director.stop(True)


def kill_director(rehearsal):
    """From now on no command is sent, so the last ones expire."""
    rehearsal.director.observe = lambda *_: None


def kill_motor_controller(rehearsal):
    """From now on no window is sent, so the PD controller holds the end of the last."""
    rehearsal.controller.window = lambda: None
