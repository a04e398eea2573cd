"""Learning a primitive's feed-forward over repetitions (Fod §6, Fig. 10).

*Projection*: each joint's tracking error is projected onto the primitive's eigenmovements.
*Primitive controllers*: for each eigenmovement E, the force that makes the PD loop follow it is
kp·E + kd·Ė + M·Ë. The learned coefficients weight these forces.
*Position correction*: M is the mass matrix at the centre of the path, and the coefficients are a
linear function of that centre and of the pace, fitted by recursive least squares.

The paper's eigenmovements span all joints at once. Errors of the dynamics do not lie among those,
so here they are curves for one joint, and come from the exemplars' angles and their derivatives.
"""

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_core import rbf
from primitive_core.arrays import Array
from primitive_core.eigenmovements import Eigenmovements
from primitive_core.primitive import Primitive
from primitive_core.rhythm import at_phases

_PHASES = np.linspace(0, 1, 201)
_COMPONENTS = 14
_SPREAD = 0.3  # radians that the centre moves before the correction is a wholly different one
_NOISE = 0.3  # of one repetition, relative to the correction's own variance
_FORGETTING = 0.1  # each repetition restores this share of the initial covariance


class FeedForward:
    """The learned correction for one primitive.

    Args:
        robot: The robot that performs it.
        primitive: The primitive, whose exemplars give the eigenmovements.
        joints: (joints,) mask of the robot's joints that it drives.
    """

    def __init__(self, robot: Robot, primitive: Primitive, joints: np.ndarray) -> None:
        self._robot, self._joints = robot, joints
        self._dynamics = Dynamics(robot.model)
        self._basis = _eigenmovements(primitive)
        self._duration = primitive.duration()
        self._home: Array = np.empty(0)  # the centre of the first path that it learns from
        features = 2 + joints.sum()
        self._coefficients = np.zeros((features, len(self._basis), joints.sum()))
        self._covariance = np.eye(features)

    def efforts(self, path: Array, duration: float) -> Array:
        """(points, driven joints) N·m to add along a path.

        Args:
            path: (points, driven joints) radians.
            duration: Seconds that it takes.
        """
        if not self._home.size:
            return np.zeros_like(path)
        robot, joints, step = self._robot, self._joints, duration * _PHASES[1]
        coefficients = np.tensordot(self._features(path, duration), self._coefficients, axes=1)
        shift = self._basis.reconstruct(coefficients.T)[..., 0].T
        speed = np.gradient(shift, step, axis=0)
        centre = robot.posture.copy()
        centre[joints] = path.mean(axis=0)
        inertia = self._dynamics.inertia(centre)[np.ix_(joints, joints)]
        servo = robot.kp[joints] * shift + robot.kd[joints] * speed
        efforts = servo + np.gradient(speed, step, axis=0) @ inertia
        return at_phases(efforts, np.linspace(0, 1, len(path)))

    def learn(self, path: Array, duration: float, phases: Array, errors: Array) -> None:
        """Update the correction from one repetition.

        Args:
            path, duration: As for `efforts`.
            phases: (samples,) the phase at each joint state.
            errors: (samples, driven joints) radians, the reference minus the robot.
        """
        if not self._home.size:
            self._home = path.mean(axis=0)
        curves = np.array([np.interp(_PHASES, phases, column) for column in errors.T])
        projected = self._basis.project(curves[..., None]).T
        features = self._features(path, duration)
        spread = self._covariance @ features
        gain = spread / (features @ spread + _NOISE)
        self._coefficients += gain[:, None, None] * projected
        self._covariance -= np.outer(gain, spread)
        self._covariance += _FORGETTING * (np.eye(len(gain)) - self._covariance)

    def _features(self, path: Array, duration: float) -> Array:
        pace = (self._duration / duration) ** 2 - 1
        return np.concatenate([[1, pace], (path.mean(axis=0) - self._home) / _SPREAD])


def _eigenmovements(primitive: Primitive) -> Eigenmovements:
    relevant = primitive.weights[:, :, np.isin(primitive.joints, primitive.relevant)]
    kernels = relevant.shape[1]
    weights = relevant.swapaxes(1, 2).reshape(-1, kernels)
    groups: list[Array] = [np.ones((1, len(_PHASES)))]
    groups += [weights @ rbf.basis(_PHASES, kernels, derivative).T for derivative in range(3)]
    curves = np.vstack([group / (np.linalg.norm(group) + 1e-12) for group in groups])
    basis = Eigenmovements.fit(np.vstack([curves, -curves])[..., None])  # so that the mean is zero
    return basis.keep(
        min(_COMPONENTS, int((basis.eigenvalues > 1e-9 * basis.eigenvalues[0]).sum()))
    )
