"""PD gains (Fod eq. 13) and acceleration limits, derived from a robot's inertias."""

from typing import NamedTuple

import mujoco
import numpy as np

from primitive_control.model.dynamics import TIMESTEP
from primitive_core.arrays import Array

_FREQUENCY = (35.0, 150.0)  # rad/s: the range of each joint's natural frequency
_DAMPING_RATIO = 0.7
_SATURATION = 0.5  # radians of error at which a light joint should reach its effort limit
_ACCELERATION = (5.0, 400.0)  # rad/s²
_FAST = 15.0  # rad/s


class Inertias(NamedTuple):
    """What each joint has to move, in kg·m², over some typical poses.

    Attributes:
        locked: The most, with every other joint locked.
        free: The least, with every other joint free.
        sharing: How many joints move the same mass, as those of a spine do. At least 1.
    """

    locked: Array
    free: Array
    sharing: Array

    @classmethod
    def of(cls, matrices: Array) -> "Inertias":
        """From (poses, joints, joints) mass `matrices`."""
        diagonals = np.einsum("pii->pi", matrices)
        coupling = matrices**2 / (diagonals[:, :, None] * diagonals[:, None, :])
        mobility = np.einsum("pii->pi", np.linalg.inv(matrices))
        return cls(diagonals.max(0), 1 / mobility.max(0), coupling.sum(axis=2).mean(0))


def derive_stiffness(inertias: Inertias, effort: Array) -> Array:
    """kp. Joints in series add their compliances, so each of them has to be that much stiffer.

    Args:
        inertias: What each joint moves.
        effort: (joints,) limits in N·m, infinite where there is none.

    Returns:
        (joints,) N·m/rad.
    """
    inertia = inertias.locked * inertias.sharing
    wanted = np.where(np.isfinite(effort), effort / _SATURATION, 0)
    return np.clip(wanted, _FREQUENCY[0] ** 2 * inertia, _FREQUENCY[1] ** 2 * inertia)


def derive_damping(inertias: Inertias, stiffness: Array) -> Array:
    """(joints,) kd in N·m·s/rad, a little under critical for these `inertias` and `stiffness`."""
    return 2 * _DAMPING_RATIO * np.sqrt(stiffness * inertias.locked * inertias.sharing)


def is_light(inertias: Inertias, damping: Array, effort: Array) -> Array:
    """Where kd would chatter in a 1 kHz controller that now and then repeats a torque.

    Such a joint is better damped by the simulator. Its controller then has to pay for that damping
    out of its effort, so a joint that cannot afford it counts only if it would be unstable.

    Args:
        inertias: What each joint moves.
        damping: (joints,) kd in N·m·s/rad.
        effort: (joints,) limits in N·m.

    Returns:
        (joints,) a mask.
    """
    ratio = damping * TIMESTEP / inertias.free
    return np.where(damping * _FAST < effort / 2, ratio > 0.1, ratio > 1.5)


def damped_speeds(model: mujoco.MjModel, effort: Array) -> Array:
    """(joints,) rad/s at which the damping in `model` takes half of each `effort` limit."""
    return effort / np.maximum(2 * model.dof_damping, 1e-12)


def acceleration_limits(inertias: Inertias, effort: Array) -> Array:
    """(joints,) rad/s² that 60% of `effort` gives `inertias`. Gravity and the PD get the rest."""
    return np.clip(0.6 * effort / inertias.locked, *_ACCELERATION)
