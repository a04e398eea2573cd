"""From a path for a fixed base to one that the robot can perform on its own feet.

The legs and the pelvis make up for the rest of the body first. Next, the waist and the arms that do
not lead the movement serve as counterweights. If that is not enough the movement is slowed, then
made smaller, and at last refused.
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import mujoco
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.ndimage import gaussian_filter1d

from primitive_control.model.balance_filter import BalanceFilter
from primitive_control.model.floating_body import FloatingBody
from primitive_control.model.legs import Postures
from primitive_control.model.limits import STEP, top_speeds
from primitive_control.model.robot import Robot
from primitive_control.model.stance import BOTH, Stance
from primitive_control.model.trajectory import smooth_step
from primitive_control.planning import shaping
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.footwork import Footwork, read_footwork
from primitive_control.planning.planned import Shape
from primitive_control.planning.request import Request
from primitive_control.planning.targets import OutOfReach
from primitive_control.planning.weight_shift import WeightShift
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.rhythm import Rhythm, at_phases

# Tried in turn: how many times as long it takes, and the share of its size that is kept.
_CONCESSIONS = (
    *((slowed, 1.0) for slowed in (1.0, 1.1, 1.22, 1.4, 1.65, 1.95)),
    *((1.95, 0.85), (1.95, 0.7), (1.95, 0.55), (2.6, 0.7), (3.5, 0.45)),
)
_STEP, _SAMPLES = 0.04, (16, 120)  # seconds between samples, and the fewest and the most of them
_SHIFT, _RETURN = 0.6, 1.0  # seconds in which the weight goes onto one foot, and comes back
_EARLY = 0.2  # seconds that it spends there before the other foot lifts, and after that lands
_WEIGHTY = 0.4  # an arm's joint is a counterweight if it has this share of the arm's top inertia
_NOTICEABLE = 0.1  # radians by which a counterweight may move without a mention
_ROUNDING = 0.06  # seconds over which a path is smoothed when rest is added before and after it
_EFFORT_SHARE = 0.85  # of a leg joint's limit. The stabiliser gets the rest.
_ALTERED = 0.045  # radians by which the balance filter may change a kick
_AIMED, _MISSED = 0.001, 0.015  # metres from a target: near enough, and out of reach


class _Attempt(NamedTuple):
    """A standing `shape`, and its `strain`: the largest share of any limit that it takes."""

    shape: Shape
    strain: float


class BalancePlanner:
    """Plans the legs of every movement, whether or not the person's moved.

    Args:
        robot: The robot.
        stance: Its stance.
    """

    def __init__(self, robot: Robot, stance: Stance) -> None:
        self._robot, self._stance, self._body = robot, stance, FloatingBody(stance)
        self._dynamics = stance.dynamics()
        self._filter = BalanceFilter(robot, stance)
        self._legs = stance.legs.mask
        self._waist = robot.retargeter.parts.get("waist", np.zeros_like(self._legs))
        inertias, self._counterweights = stance.floating.dof_M0[6:], self._waist.copy()
        for side in human.SIDES:
            arm = robot.retargeter.parts.get(f"{side}_arm", np.zeros_like(self._legs))
            self._counterweights |= arm & (inertias > _WEIGHTY * inertias[arm].max(initial=0))

    def timed_joints(self, adaptation: Adaptation) -> np.ndarray:
        """(joints,) mask of those whose limits `stand` keeps, so that no earlier step need.

        They are the legs, and also the waist if `adaptation` is a kick. The waist is only a
        counterweight then, and a jerk of it can be smoothed without slowing the kick.
        """
        if self._legs_lead(adaptation):
            with suppress(InputError):  # `stand` gives the reason
                taught = adaptation.typical, adaptation.primitive.duration()
                if read_footwork(self._stance, *taught, leading=True).lifted is not None:
                    return self._legs | self._waist
        return self._legs

    def stand(
        self,
        shape: Shape,
        request: Request,
        adaptation: Adaptation,
        spare: np.ndarray,
        clear: Callable[[Shape], Array],
        retime: bool,
    ) -> Shape:
        """The same movement on the robot's feet, or raise InputError with the reason.

        Args:
            shape: As planned for a fixed base.
            request: What it answers. Its target is in the rest frame.
            adaptation: Its primitive.
            spare: (joints,) mask of those above the legs that no other movement drives.
            clear: Gives a shape's path with the joints above the legs bent clear of the body.
            retime: Whether it may be slowed or made smaller. If not, it is never refused.
        """
        refusal = f"{self._robot.name} cannot perform {request.name!r} standing"
        taught = shape.duration / shape.changes.slowed
        taught = min(taught, adaptation.primitive.duration()) if request.duration else taught
        try:
            footwork = read_footwork(self._stance, shape.path, taught, self._legs_lead(adaptation))
        except InputError as error:
            raise InputError(f"{refusal}: {error}") from None

        aimed, least = request.target is not None, 1.0
        counterweights = self._counterweights & spare & ~adaptation.essential
        counterweights &= ~(self._waist & aimed)
        for slowed, size in _CONCESSIONS:
            # The slowing that the arms needed counts towards the first concessions.
            extra = max(slowed / shape.changes.slowed, 1.0) if size < 1 or slowed > 1.3 else slowed
            if extra < least and size == 1 and slowed < _CONCESSIONS[5][0]:
                continue
            attempt = partial(self._attempt, shape, footwork, extra, size, aimed, adaptation)
            unaided = footwork.lifted is None and slowed == 1
            result, strain = attempt(counterweights & (not unaided))
            if strain > 1 and unaided and retime and counterweights.any():
                result, strain = attempt(counterweights)
            if strain <= 1 or not retime:
                result = replace(result, path=clear(result))
                if not retime or footwork.lifted is None or self._passes(result):
                    break
            least = extra * min(strain, 4) ** 0.35  # loads fall with the pace, or with its square
        else:
            raise InputError(
                f"{refusal}: it would topple, even at a third of the pace and half size"
            )
        if request.duration is not None and not request.flexible and extra > 1:
            needed = math.ceil(100 * request.duration * extra) / 100
            raise InputError(
                f"{refusal} in {request.duration:g} s without toppling; try {needed:.2f} s or more"
            )

        if shape.target is not None:
            reached = self._dynamics.position(
                shaping.pose_at(result.path, result.apex), adaptation.effector
            )
            if request.flexible or not aimed:
                result = replace(result, target=reached)
            elif np.linalg.norm(reached - shape.target) > _MISSED:
                raise OutOfReach(request.name, shape.target, reached)
        return result

    def _attempt(
        self,
        shape: Shape,
        footwork: Footwork,
        slowed: float,
        size: float,
        aimed: bool,
        adaptation: Adaptation,
        counterweights: np.ndarray,
    ) -> _Attempt:
        robot, stance = self._robot, self._stance
        duration, path = shape.duration * slowed, shape.path.copy()
        shrunk = ["left_leg", "right_leg"] * (size < 1)
        if size < 1 and footwork.lifted is None:  # in a kick, the trunk is a counterweight
            path[:, self._waist] += (size - 1) * (path - path[0])[:, self._waist]
            shrunk.append("waist")
        first, last = self._extent(footwork, duration)
        span = last - first
        if span > 1:
            phases = np.linspace(first, last, 4 * round(len(path) * span / 4) + 1)
            width = _ROUNDING / duration / (phases[1] - phases[0])
            path = gaussian_filter1d(at_phases(path, phases.clip(0, 1)), width, 0, mode="nearest")
        count = int(np.clip(round(duration * span / _STEP), *_SAMPLES))
        even, phases = np.linspace(0, 1, count), np.linspace(first, last, count)
        step, apex = duration * span / (count - 1), (shape.apex - first) / span

        wanted = footwork.placement(stance, phases, duration, size)
        planted = [BOTH] * count
        if footwork.lifted is not None:
            aloft = np.flatnonzero(footwork.window(phases, duration) > 1e-3)[[0, -1]] * step
            times = np.arange(count) * step
            inside = np.minimum(times - aloft[0], aloft[1] - times) + _EARLY
            alone = (footwork.lifted == 1, footwork.lifted == 0)
            planted = [alone if depth >= 0 else BOTH for depth in inside]
            over = stance.homes[1 - footwork.lifted, :2]
            wanted.centres[:] = smooth_step(inside / _SHIFT + 1)[:, None] * over
        shift = WeightShift(robot, stance, planted, step, counterweights)
        points, taught = np.linspace(0, 1, len(path)), path.copy()
        postures = stance.legs.solve(stance.guess(CubicSpline(points, path)(even)), wanted)
        squats = footwork.lifted is None and self._legs_lead(adaptation)
        for _ in range(1 + aimed):
            sampled = np.where(self._legs, postures.joints, CubicSpline(points, path)(even))
            pinned = round(apex * (count - 1)) if aimed else None
            postures, strain = shift.solve(
                postures._replace(joints=sampled), wanted, pinned, squats
            )
            path[:, self._legs] = 0
            path += CubicSpline(even, postures.joints - sampled * ~self._legs)(points)
            if aimed and shape.target is not None:
                path = self._aim(path, apex, shape.target, adaptation)
        if strain <= 1:
            strains = self._joint_strains(postures, planted, step)
            strain = max(strain, float(strains[self.timed_joints(adaptation)].max()))

        changes, rhythm = shape.changes, shape.rhythm
        smaller = [part for part in adaptation.parts if part in shrunk]
        swung = counterweights & (abs(path - taught).max(axis=0) > _NOTICEABLE)
        changes = replace(
            changes,
            slowed=changes.slowed * slowed,
            reduced=tuple(dict.fromkeys([*changes.reduced, *smaller])),
            left_out=(*changes.left_out, *["steps"] * footwork.stepped),
            shifted="" if footwork.lifted is None else human.SIDES[1 - footwork.lifted],
            counterweights=tuple(p for p, m in robot.retargeter.parts.items() if (m & swung).any()),
        )
        if rhythm is not None:
            rhythm = Rhythm(
                (rhythm.start - first) / span, (rhythm.end - first) / span, rhythm.cycles
            )
        result = replace(
            shape, path=path, duration=duration * span, apex=apex, rhythm=rhythm, changes=changes
        )
        return _Attempt(result, strain)

    def _legs_lead(self, adaptation: Adaptation) -> bool:
        return bool((adaptation.essential & self._legs).any())

    def _passes(self, shape: Shape) -> bool:
        """Whether the balance filter leaves a shape as it is, as it must while on one foot."""
        path = shaping.timed(shape.path, 0.0, shape.duration).at(np.arange(0, shape.duration, STEP))
        reference = self._filter.start(shape.path[0])
        for step, pose in enumerate(path.positions[:-1]):
            if abs(reference.positions[7:] - pose)[self._stance.heavy].max() > _ALTERED:
                return False
            reference = self._filter.step(reference, pose, path.velocities[step : step + 2])
        return True

    def _extent(self, footwork: Footwork, duration: float) -> tuple[float, float]:
        """The phases at which it begins and ends, with time to shift the weight there and back."""
        if footwork.lifted is None:
            return 0.0, 1.0
        before, after = ((s + _EARLY + footwork.lead) / duration for s in (_SHIFT, _RETURN))
        return min(footwork.airborne[0] - before, 0.0), max(footwork.airborne[1] + after, 1.0)

    def _aim(self, path: Array, apex: float, target: Array, adaptation: Adaptation) -> Array:
        """Bend the path so that the effector meets its target, although the pelvis has moved."""
        robot, dynamics, pose = self._robot, self._dynamics, shaping.pose_at(path, apex)
        rotation, movable = self._stance.locate(pose)[1], adaptation.joints & ~self._legs
        for _ in range(8):
            error = target - dynamics.position(pose, adaptation.effector)
            if np.linalg.norm(error) < _AIMED:
                break
            jacobian = rotation @ dynamics.jacobian(adaptation.effector) * movable
            step = jacobian.T @ np.linalg.solve(jacobian @ jacobian.T + 0.003 * np.eye(3), error)
            pose = np.clip(pose + step, robot.lower, robot.upper)
        return shaping.bend(path, apex, pose)

    def _joint_strains(
        self, postures: Postures, planted: list[tuple[bool, bool]], step: float
    ) -> Array:
        """(joints,) the largest share that is taken of a speed, acceleration or effort limit."""
        robot, stance = self._robot, self._stance
        coordinates = np.column_stack(
            [postures.origins, np.empty((len(planted), 4)), postures.joints]
        )
        rates = np.empty((len(planted) - 1, stance.floating.nv))
        for row, rotation in zip(coordinates, postures.rotations @ stance.mount, strict=True):
            mujoco.mju_mat2Quat(row[3:7], rotation.ravel())
        for rate, before, after in zip(rates, coordinates, coordinates[1:], strict=False):
            mujoco.mj_differentiatePos(stance.floating, rate, step, before, after)
        accelerations, efforts = np.diff(rates, axis=0) / step, []
        for index in range(0, len(accelerations), 2):
            self._body.update(coordinates[index + 1], rates[index : index + 2].mean(axis=0))
            efforts.append(self._body.efforts(accelerations[index], planted[index + 1]))
        shares = (
            abs(rates[:, 6:]) / top_speeds(robot),
            abs(accelerations[:, 6:]) / robot.acceleration,
            np.abs(efforts) / (_EFFORT_SHARE * robot.effort),
        )
        return np.vstack(shares).max(axis=0)
