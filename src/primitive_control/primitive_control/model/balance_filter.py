"""From whatever the behaviours ask to the nearest movement that keeps the robot on its feet.

Each step is a quadratic programme in the accelerations. It follows the commanded joints, keeps the
planted soles still, and keeps the floor's wrench within what they can take. The centre of pressure
p is also bounded so that the capture point ξ cannot leave the support area: with the centre of
mass c, dξ/dt = ċ + ω·(c − p), and that may be at most a rate times the distance to the edge.

A balanced plan passes unchanged. This works on the reference alone, until `give_way` tells it that
the robot has been pushed.
"""

import itertools
from typing import NamedTuple

import mujoco
import numpy as np
from scipy.linalg import lapack
from scipy.optimize import nnls

from primitive_control.model.floating_body import FloatingBody
from primitive_control.model.legs import GRAVITY, Postures, rotation_vectors
from primitive_control.model.limits import STEP
from primitive_control.model.push_recovery import (
    CATCH_BELOW,
    HIP_ABOVE,
    Task,
    ankle_roll,
    catch,
    hip_strategy,
    overhang,
)
from primitive_control.model.robot import Robot
from primitive_control.model.stance import BOTH, CAPTURE_SHARE, GRIP, LOADS, PRESSURE_SHARE, Stance
from primitive_core.arrays import Array

_EDGE_RATE = 10.0  # 1/s, at which the capture point may close on an edge
_CLOSING, _TRACKING = 6.0, 25.0  # 1/s: the gains on a joint's errors of position and of velocity
_CLOSING_SPEED = 2.0  # rad/s: the fastest that an error of position is closed
_STIFFNESS, _DAMPING = 400.0, 36.0  # 1/s² and 1/s, which hold a planted sole in its place
# The weights of a sole, beside about 1 for a joint. With more on a swinging one, a stop would fling
# the trunk about to brake it.
_PLANTED, _SWINGING = np.full(6, 1e5), np.repeat([15.0, 0.5], 3)
_LANDING = 200.0  # times more that a swinging sole weighs near home, so that it does not hover
_NEAR_HOME = 0.02  # metres over which that fades
_LIFTED, _HOME = 0.0015, 0.006  # metres of height, and from its spot, that a planted sole may have
_CAUGHT = 3.3  # multiplies both for a foot that catches a fall
_LAG = (0.05, 0.15)  # radians behind a command: from trusting its velocities to ignoring them
_LAGGING_SPEED = 0.9  # rad/s at which the legs and the waist make up a lag
_LAGGING_AREA = 0.5  # share of its area that the capture point may use meanwhile
# The twist that friction resists, as a multiple of what the planner counts on, while the pressure
# is in the middle of the soles. It falls towards their corners (Caron's contact wrench cone).
_CENTRED = 1.2
_OVERHANG = 0.04  # leg lengths by which a pose on one foot may put its weight beyond the sole
_CLEARANCE = (0.2, 0.02)  # a swinging sole's least height: for each metre from home, and at most


class Reference(NamedTuple):
    """The whole robot at one step, in the coordinates of `Stance.floating`.

    Attributes:
        positions, velocities: (7 + joints,) and (6 + joints,).
        accelerations: (6 + joints,) in the step that led here.
        planted: Whether the left and the right foot are on the floor.
        recovering: Whether it has given way to a push, and is not yet back on both feet.
    """

    positions: Array
    velocities: Array
    accelerations: Array
    planted: tuple[bool, bool]
    recovering: bool = False


class BalanceFilter:
    """Advances a `Reference`. A foot lands only at home.

    It lifts only while the weight is on the other, both in the reference and in the command.

    Args:
        robot: Its limits are kept.
        stance: Its stance.

    Attributes:
        body: The dynamics at the start of the last step.
        limiting: Whether balance or a limit changed the last step.
    """

    def __init__(self, robot: Robot, stance: Stance) -> None:
        self._robot, self._stance, self.body = robot, stance, FloatingBody(stance)
        self.limiting = False
        # A joint that moves much mass costs more, so that a light limb is not flung about instead.
        inertias = stance.floating.dof_M0[6:]
        weights = np.where(stance.legs.mask, 1.0, np.clip(8 * inertias / inertias.max(), 0.5, 4))
        self._weights = np.concatenate([np.full(6, 1e-3), weights])
        self._heavy = stance.heavy
        self._joints = np.eye(len(self._weights))[6:]

    def start(self, pose: Array) -> Reference:
        """The robot at rest on both feet, in a (joints,) `pose`."""
        still = np.zeros(len(self._weights))
        return Reference(self._stance.coordinates(pose), still, still, BOTH)

    def step(self, now: Reference, pose: Array, speeds: Array) -> Reference:
        """The reference one `STEP` later.

        Args:
            now: The reference.
            pose: (joints,) radians that are commanded now.
            speeds: (2, joints) rad/s that are commanded now and a step later.
        """
        body, stance = self.body, self._stance
        body.update(now.positions, now.velocities)
        gap = pose - now.positions[7:]
        lag = abs(gap[self._heavy]).max()
        outwards = overhang(stance, body, now.planted.index(True))
        catching = now.recovering and outwards < CATCH_BELOW
        planted, place = self._footing(now.planted, pose, lag, catching)
        recovering = now.recovering and not all(planted)
        # A command that cannot be followed is approached slowly, since chasing it builds up spin.
        trust = np.where(self._heavy, np.clip((_LAG[1] - lag) / (_LAG[1] - _LAG[0]), 0, 1), 1)
        speeds, closing = trust * speeds, np.clip(_CLOSING * gap, -_CLOSING_SPEED, _CLOSING_SPEED)
        closing[self._heavy] = gap[self._heavy] * min(_CLOSING, _LAGGING_SPEED / (lag + 1e-9))
        damped = (speeds[1] - speeds[0]) / STEP + _TRACKING * (speeds[0] - now.velocities[6:])
        wanted = damped + _TRACKING * closing
        normal, slope = np.diag(self._weights), self._weights * np.concatenate([[0] * 6, wanted])

        moving = body.jacobians @ now.velocities
        errors = np.hstack([stance.homes - body.soles, -rotation_vectors(body.turns)])
        homing = _STIFFNESS * errors - _DAMPING * moving - body.drifts
        rows, bounds = self._limits(now, planted, trust.min())
        firm = _PLANTED * (100 if recovering else 1)  # a recovery's tasks must not outweigh it
        tasks = [Task(body.jacobians[s], firm, homing[s]) for s in (0, 1) if planted[s]]
        if place is not None:
            free = planted.index(False)
            if catching:
                tasks.append(catch(body, free, errors[free], moving[free]))
            else:
                tasks.append(self._swing(free, *place, damped))
            if recovering and outwards > HIP_ABOVE:
                tasks.append(hip_strategy(stance, body, 1 - free))
            rows = np.vstack([rows, -body.jacobians[free, 2]])  # it does not go through the floor
            bounds = np.append(bounds, -homing[free, 2])
        for jacobian, weights, goal in tasks:
            normal += jacobian.T * weights @ jacobian
            slope += weights * goal @ jacobian

        accelerations, self.limiting = _nearest(normal, slope, rows, bounds)
        positions, velocities = now.positions.copy(), now.velocities + accelerations * STEP
        mujoco.mj_integratePos(stance.floating, positions, (now.velocities + velocities) / 2, STEP)
        return Reference(positions, velocities, accelerations, planted, recovering)

    def give_way(self, now: Reference, angle: float, rate: float) -> Reference:
        """A reference on one foot, rolled about that ankle as a push has rolled the robot.

        It is left as it is if the robot will rock back by itself.

        Args:
            now: The reference.
            angle, rate: Radians and rad/s, to the right.
        """
        body, stance, bearing = self.body, self._stance, now.planted.index(True)
        body.move(now.positions, now.velocities)
        roll, positions = ankle_roll(stance, body, bearing), now.positions.copy()
        mujoco.mj_integratePos(stance.floating, positions, roll, angle)
        body.move(positions, velocities := now.velocities + rate * roll)
        if abs(overhang(stance, body, bearing)) < PRESSURE_SHARE:
            return now
        return now._replace(positions=positions, velocities=velocities, recovering=True)

    def _swing(self, free: int, place: Array, axes: Array, commanded: Array) -> Task:
        """Move the lifted foot as the `commanded` accelerations would, and towards its place."""
        body, jacobian = self.body, self.body.jacobians[free]
        other = body.jacobians[1 - free]
        relative = jacobian - jacobian[:, :6] @ np.linalg.solve(other[:, :6], other)
        turn = rotation_vectors(axes @ body.turns[free].T)
        error = np.concatenate([place - body.soles[free], turn])
        goal = relative[:, 6:] @ commanded + _TRACKING * _CLOSING * np.clip(error, -0.12, 0.12)
        nearness = np.exp(-np.linalg.norm(self._stance.homes[free] - body.soles[free]) / _NEAR_HOME)
        return Task(relative, _SWINGING * (1 + _LANDING * nearness), goal)

    def _footing(
        self, planted: tuple[bool, bool], pose: Array, lag: float, catching: bool
    ) -> tuple[tuple[bool, bool], tuple[Array, Array] | None]:
        """Which feet are planted for this step, and the centre and axes wanted of the other."""
        body, stance, both = self.body, self._stance, all(planted)
        capture = body.capture_point
        bearing = int(capture[1] < 0) if both else planted.index(True)
        free, alone = 1 - bearing, (bearing == 0, bearing == 1)
        if both and (abs(capture - stance.homes[bearing, :2]) > PRESSURE_SHARE * stance.half).any():
            return BOTH, None
        (soles,), (turns,) = stance.legs.soles(pose[None])
        place = stance.homes[bearing] + (soles[free] - soles[bearing]) @ turns[bearing]
        turn, home = turns[bearing].T @ turns[free], stance.homes[free]
        away = body.soles[free] - home
        level = Postures(
            pose[None], -soles[None, bearing] @ turns[bearing], turns[None, bearing].swapaxes(1, 2)
        )
        beyond = abs(stance.legs.centres(level)[0, :2]) - stance.half
        unsafe = beyond.max() > _OVERHANG * stance.legs.length or lag > _LAG[0 if both else 1]
        if place[2] < _LIFTED or unsafe or catching:
            slack = _CAUGHT if catching else 1
            if both or (away[2] < 2 * _LIFTED * slack and np.hypot(*away[:2]) < _HOME * slack):
                return BOTH, None
            place, turn = home.copy(), np.eye(3)
        place[2] = max(place[2], min(_CLEARANCE[0] * np.hypot(*away[:2]), _CLEARANCE[1]))
        return alone, (place, turn)

    def _limits(
        self, now: Reference, planted: tuple[bool, bool], trust: float
    ) -> tuple[Array, Array]:
        """Limits, as rows · accelerations ≤ bounds, with a `trust` of 0 to 1 in the command."""
        body, stance, robot = self.body, self._stance, self._robot
        outer, inner = (stance.support(planted, s) for s in (PRESSURE_SHARE, CAPTURE_SHARE))
        x, y = middle = outer.mean(axis=0)
        inner = middle + (inner - middle) * (_LAGGING_AREA + (1 - _LAGGING_AREA) * trust)
        closing = body.velocity[:2] - _EDGE_RATE * (inner[::-1] - body.capture_point)
        low, high = np.clip(body.centre[:2] + closing / stance.frequency, *outer)
        twist = GRIP * stance.lever(planted)
        taper = twist / np.ptp(stance.support(planted), axis=0).sum() * 2
        # On the force and the moment, in which the centre of pressure is (−My, Mx) / Fz.
        faces = np.array(
            [
                [0, 0, -high[0], 0, -1, 0],
                [0, 0, low[0], 0, 1, 0],
                [0, 0, -high[1], 1, 0, 0],
                [0, 0, low[1], -1, 0, 0],
                *(
                    [turn * y, -turn * x, -_CENTRED * twist - a * x - b * y, b, -a, turn]
                    for turn, a, b in itertools.product((1, -1), (taper, -taper), (taper, -taper))
                ),
                *([a, b, -GRIP, 0, 0, 0] for a, b in ((1, 0), (-1, 0), (0, 1), (0, -1))),
                [0, 0, -1, 0, 0, 0],
                [0, 0, 1, 0, 0, 0],
            ]
        ) @ (body.wrench / (GRAVITY * stance.legs.mass))
        faces[-2:, -1] += LOADS[0], -LOADS[1]
        positions, velocities = now.positions[7:], now.velocities[6:]
        room = np.array([robot.upper - positions, positions - robot.lower])
        speed = np.minimum(np.sqrt(2 * robot.acceleration * np.maximum(room, 0)), room / STEP)
        changes = (np.minimum(speed, robot.velocity) + np.outer((-1, 1), velocities)) / STEP
        # Keeping a joint within its range comes before keeping its acceleration.
        changes = np.minimum(changes, np.maximum(robot.acceleration, 1 - changes[::-1]))
        rows = np.vstack([faces[:, :-1], self._joints, -self._joints])
        return rows, np.concatenate([-faces[:, -1], *changes])


def _nearest(normal: Array, slope: Array, rows: Array, bounds: Array) -> tuple[Array, bool]:
    """Minimise x·normal·x / 2 − slope·x with rows·x ≤ bounds, and say whether those mattered.

    It is Lawson and Hanson's least-distance programming, on non-negative least squares.
    """
    factor, free, _ = lapack.dposv(normal, slope)
    excess = rows @ free - bounds
    if excess.max() <= 0:
        return free, False
    scaled = lapack.dtrtrs(factor, rows.T, trans=1)[0]
    system = np.vstack([-scaled, excess / 100])
    system /= np.linalg.norm(system, axis=0)
    unit = np.eye(len(system))[-1]
    try:
        residual = system @ nnls(system, unit)[0] - unit
    except RuntimeError:  # it ran out of iterations
        return free, True
    if residual[-1] > -1e-6:  # the inequalities contradict each other
        return free, True
    return free - lapack.dtrtrs(factor, 100 * residual[:-1] / residual[-1])[0], True
