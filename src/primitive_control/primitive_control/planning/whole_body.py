"""The slow half of planning: from a request to a path for the whole body, and its duration."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from primitive_control.model.collisions import SLACK
from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_control.planning import pacing, shaping
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.changes import Changes
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_control.planning.planned import Shape
from primitive_control.planning.request import MAX_DURATION, Request
from primitive_control.planning.targets import Solution
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.primitive import Primitive
from primitive_core.rhythm import Rhythm

#: A pace that the planner chooses is this much slower than the limits allow. At the very limits,
#: the motor controller has no acceleration left to correct an error with.
HEADROOM = 1.05
_UNEVEN = 1.5  # a movement that is slowed by more may linger only where it must,
_WORTHWHILE = 0.85  # if it then takes less than this share of the time
_DEEP = 0.015  # metres of overlap from which bending is slow enough to need a first guess
_LARGE = 20_000  # points times joints, from which a path is slow to plan
_CHANGE_OVER = 0.5  # seconds before the apex that changing from one shape to another needs
_NOTICEABLE = np.radians(15)  # range that a minor joint may lose without a mention


class _Typical(NamedTuple):
    """A primitive's shape with nothing asked of it, the `situation` it was planned in, the
    (points, joints) `offset` that made it clear, and the `shortest` it may take, in seconds."""

    situation: bytes
    shape: Shape
    offset: Array
    shortest: float


class WholeBodyPlanner:
    """Aims, retargets, closes the hands, paces, sets the cycles, bends clear and balances.

    Bending can take a few tenths of a second. So each primitive's typical shape is kept, and its
    offset is the first guess for the primitive's other shapes.

    Args:
        robot: The robot to plan for.
        avoidance: Its self-collision avoidance.
    """

    def __init__(self, robot: Robot, avoidance: SelfCollisionAvoidance) -> None:
        self._robot, self._avoidance, self._dynamics = robot, avoidance, Dynamics(robot.model)
        self._minor = pacing.minor_parts(robot, self._dynamics)
        self._balance, self._legs = None, np.zeros(len(robot.joints), dtype=bool)
        if robot.stance:
            from primitive_control.planning.balance import BalancePlanner  # it is slow to import

            self._balance, self._legs = BalancePlanner(robot, robot.stance), robot.stance.legs.mask
        self._typical: WeakKeyDictionary[Adaptation, _Typical] = WeakKeyDictionary()

    def shape(
        self,
        request: Request,
        adaptation: Adaptation,
        free: np.ndarray,
        idle: np.ndarray,
        others: Callable[[Array], Array],
        like: Shape | None = None,
    ) -> Shape:
        """Plan a request, or raise InputError.

        Args:
            request: The movement that is wanted.
            adaptation: Its primitive, adapted to the robot.
            free: (joints,) mask of the joints that follow the primitive.
            idle: (joints,) mask of those that may be moved out of its way.
            others: Takes (n,) seconds since the movement began, and gives (n, joints) radians:
                where the joints that it does not drive will be.
            like: An earlier shape for the same movement, whose timing is to be kept.
        """
        primitive, typical = adaptation.primitive, self._typical.get(adaptation)
        situation = _situation(primitive, free, idle, others)
        plain = _is_plain(request, primitive.rhythm)
        if plain and typical and typical.situation == situation:
            return typical.shape

        minor, major = self._by_importance(adaptation, free, idle)
        # Until the cycles are set, durations are those of a bout of the taught length.
        length = request.length(primitive)
        aimed, solution, own = self._aimed(request, adaptation, free, others, length)
        pinned = request.target is not None  # a target that was only seen yields to the body
        touches, closing = adaptation.touches, free & ~(adaptation.essential & pinned)
        if touching := touches.needed(free):
            aimed = replace(aimed, path=touches.close(aimed.path, closing, aimed.rhythm))
        taught = self._paced(aimed, major, own, like)
        taught = self._restrained(taught, minor, adaptation, free, solution)
        shape = _with_cycles(taught, request.cycles)
        share = shape.duration / taught.duration

        guess = _with_cycles(self._guess(taught, typical, free | idle, pinned), request.cycles)
        path = self._clear(guess, free | idle, own * share, pinned)
        if touching:  # bending one moment clear may have parted the hands at another
            path = touches.close(path, closing, shape.rhythm, shape.warp)
            if self._robot.collisions.clearance(path) < -SLACK:
                path = self._clear(replace(shape, path=path), free | idle, own * share, pinned)
        target, bent = shape.target, 0.0
        if touching or not np.array_equal(path, shape.path):
            bent = self._moved(shape.path, path)
            if target is not None and not pinned:
                target = self._dynamics.position(
                    shaping.pose_at(path, shape.apex), adaptation.effector
                )

        shortest = self._shortest(path, major) / share
        duration = self._duration(request, aimed.duration, shortest, length)
        changes = replace(shape.changes, slowed=duration / aimed.duration, bent=bent)
        result = replace(
            shape, path=path, duration=duration * share, target=target, changes=changes
        )
        if self._balance and (free & self._legs).any():
            upper = (free | idle) & ~self._legs
            result = self._balance.stand(
                result,
                request,
                adaptation,
                upper,
                lambda standing: self._clear(standing, upper, standing.duration, pinned),
                retime=like is None,
            )
        if plain and (free | idle).all():
            self._typical[adaptation] = _Typical(
                situation, result, path - shape.path, HEADROOM * shortest
            )
        return result

    def stand_in(
        self,
        request: Request,
        adaptation: Adaptation,
        free: np.ndarray,
        idle: np.ndarray,
        others: Callable[[Array], Array],
    ) -> Shape | None:
        """The typical shape at the request's pace, to start on while its own is planned.

        There is one only if its own will be slow to plan, being bent, large or with touching
        hands, and if there is time to change over before the apex. A flexible request that is bent
        does not wait even so. A target that is out of reach raises InputError, so that the robot
        does not stir.

        Args:
            request, adaptation, free, idle, others: As for `shape`.
        """
        primitive, typical = adaptation.primitive, self._typical.get(adaptation)
        if not typical or typical.situation != _situation(primitive, free, idle, others):
            return None
        shape, strict = typical.shape, request.duration is not None and not request.flexible
        if self._balance or strict or request.cycles or _is_plain(request, primitive.rhythm):
            return None
        bent = shape.changes.bent > _DEEP
        in_time = shape.apex * shape.duration >= _CHANGE_OVER or (bent and request.flexible)
        if not (in_time and (bent or shape.path.size > _LARGE or adaptation.touches.needed(free))):
            return None
        at_apex = others(np.array([primitive.apex * primitive.duration()]))[0]
        solution = None if request.target is None else adaptation.aim(request, free, at_apex)
        mixing = request.mixing if solution is None else solution.mixing
        duration = max(request.duration or primitive.duration(mixing), typical.shortest)
        return replace(shape, duration=duration, provisional=True)

    def _by_importance(
        self, adaptation: Adaptation, free: np.ndarray, idle: np.ndarray
    ) -> tuple[dict[str, np.ndarray], np.ndarray]:
        """The parts that move less if they are slow, and a mask of the joints that set the pace."""
        minor = {
            part: mask
            for part, mask in self._minor.items()
            if (mask & free).any() and (adaptation.essential & ~mask).any()
        }
        major = (free | idle) & ~np.any([np.zeros_like(free), *minor.values()], axis=0)
        if self._balance:
            major &= ~self._balance.timed_joints(adaptation)
        return minor, major

    def _aimed(
        self,
        request: Request,
        adaptation: Adaptation,
        free: np.ndarray,
        others: Callable[[Array], Array],
        length: float,
    ) -> tuple[Shape, Solution | None, float]:
        """The retargeted path at the wanted pace, its aim, and the teachers' own duration."""
        primitive, asked = adaptation.primitive, (request.duration or 0) / length
        at_apex = others(np.array([primitive.apex * (asked or primitive.duration())]))[0]
        solution = adaptation.aim(request, free, at_apex)
        mixing = request.mixing if solution is None else solution.mixing
        own = primitive.duration(mixing)
        path = adaptation.path(mixing, request.eigenmovements, asked or own)
        path = np.where(free, path, others(np.linspace(0, asked or own, len(path))))
        if solution is not None:
            path[:, free] = shaping.bend(path[:, free], primitive.apex, solution.pose[free])
        busy = (part for part, mask in adaptation.parts.items() if not (mask & free).any())
        changes = Changes(left_out=(*adaptation.left_out, *busy), reduced=adaptation.reduced)
        target = None if solution is None else solution.position
        shape = Shape(path, asked or own, primitive.apex, target, primitive.rhythm, changes)
        return shape, solution, own

    def _paced(self, shape: Shape, major: np.ndarray, own: float, like: Shape | None) -> Shape:
        """The shape, slowed until the major joints can follow it: evenly, unless by very much."""
        if like is not None:
            return shape if like.warp is None else _warped(shape, like.warp)
        shortest = self._shortest(shape.path, major)
        if shortest > max(shape.duration, _UNEVEN * own):
            warp = pacing.easing(self._robot, shape.path, major, own, shape.rhythm)
            eased = _warped(shape, warp)
            if (shorter := self._shortest(eased.path, major)) < _WORTHWHILE * shortest:
                shape, shortest = eased, shorter
        return replace(shape, duration=max(shape.duration, shortest))

    def _restrained(
        self,
        shape: Shape,
        minor: dict[str, np.ndarray],
        adaptation: Adaptation,
        free: np.ndarray,
        solution: Solution | None,
    ) -> Shape:
        """The shape, with the minor parts moving only as far as they can at its pace."""
        joints = np.any([np.zeros_like(free), *minor.values()], axis=0)
        path = pacing.restrained(self._robot, shape.path, joints, shape.duration)
        lost = np.ptp(shape.path, axis=0) - np.ptp(path, axis=0)
        if solution is not None and (lost > 0).any():  # the other joints make up for them
            at_apex = shaping.pose_at(path, shape.apex)
            again = adaptation.solver.solve(
                solution.position, free & ~joints, at_apex, solution.mixing
            )
            path = shaping.bend(path, shape.apex, again.pose)
        reduced = [part for part, mask in minor.items() if lost[mask].max() > _NOTICEABLE]
        reduced = [part for part in reduced if part not in shape.changes.reduced]
        changes = replace(shape.changes, reduced=(*shape.changes.reduced, *reduced))
        return replace(shape, path=path, changes=changes)

    def _guess(
        self, shape: Shape, typical: _Typical | None, movable: np.ndarray, pinned: bool
    ) -> Shape:
        """The shape with the typical offset added, if it goes as deep into the body there."""
        if typical is None or typical.offset.shape != shape.path.shape:
            return shape
        if shape.warp is not None or typical.shape.warp is not None:
            return shape
        sizes = abs(typical.offset).sum(axis=1)
        deepest = shape.path[np.argsort(sizes)[::-1][: len(sizes) // 5 : 8]]
        if not sizes.any() or self._robot.collisions.clearance(deepest) > -_DEEP:
            return shape
        path = shape.path + typical.offset * movable
        if pinned:
            path = shaping.bend(path, shape.apex, shaping.pose_at(shape.path, shape.apex))
        return replace(shape, path=path)

    def _clear(self, shape: Shape, movable: np.ndarray, duration: float, pinned: bool) -> Array:
        """The path, bent clear. It is timed as taught, so that its pace does not change it."""
        trajectory = shaping.timed(shape.path[:, movable], 0.0, duration)
        times = [shape.apex * duration] if pinned else []
        path = shape.path.copy()
        path[:, movable] = self._avoidance.around(trajectory, movable, shape.path, times).positions
        return path

    def _duration(self, request: Request, wanted: float, shortest: float, length: float) -> float:
        """Seconds for a bout of the taught length. The request's is `length` times as long."""
        if request.duration is None or request.flexible:
            wanted = max(wanted, _rounded_up(HEADROOM * shortest))
        elif wanted < shortest - 1e-9:
            raise InputError(
                f"{self._robot.name} needs at least {_rounded_up(shortest * length):.2f} s "
                f"for {request.name!r}, not {request.duration:g} s"
            )
        if wanted * length > MAX_DURATION + 1e-6 and not request.flexible:
            raise InputError(f"{request.name!r} would take more than {MAX_DURATION:g} s")
        return wanted

    def _shortest(self, path: Array, joints: np.ndarray) -> float:
        return pacing.shortest_duration(self._robot, self._dynamics, path, joints)

    def _moved(self, before: Array, after: Array) -> float:
        """The farthest apart that one of the robot's landmarks is on two paths, in metres."""
        worst = np.argsort(abs(after - before).sum(axis=1))[::-1][: len(before) // 3 : 4]
        bodies = list(self._robot.bodies.values())
        first, second = (self._dynamics.poses(p[worst])[0][:, bodies] for p in (before, after))
        return float(np.linalg.norm(first - second, axis=-1).max())


def _situation(
    primitive: Primitive, free: np.ndarray, idle: np.ndarray, others: Callable[[Array], Array]
) -> bytes:
    """All but the request that a shape depends on."""
    return np.vstack([free, idle, others(np.linspace(0, primitive.duration(), 5))]).tobytes()


def _is_plain(request: Request, rhythm: Rhythm | None) -> bool:
    """Whether the request leaves the shape as it was taught. More cycles only repeat it."""
    asked = request.duration, request.mixing, request.target, request.seen_target
    same_cycles = not (rhythm and request.cycles) or 2 <= rhythm.cycles <= request.cycles
    return all(value is None for value in asked) and not len(request.eigenmovements) and same_cycles


def _rounded_up(seconds: float) -> float:
    return math.ceil(100 * seconds - 1e-6) / 100


def _warped(shape: Shape, warp: Array) -> Shape:
    """The shape, resampled at the phases of `warp`. Its apex and beats move with it."""
    even, rhythm = np.linspace(0, 1, len(warp)), shape.rhythm
    if rhythm is not None:
        half = rhythm.period / 2
        marks = [rhythm.start, rhythm.start + half, rhythm.end - half, rhythm.end]
        start, first, last, end = np.interp(marks, warp, even).tolist()
        if rhythm.cycles > 1:
            half = (last - first) / (rhythm.cycles - 1) / 2
            start, end = max(first - half, 0), min(last + half, 1)
        rhythm = Rhythm(start, end, rhythm.cycles)
    path = shaping.timed(shape.path, 0.0, 1.0).at(warp).positions
    apex = float(np.interp(shape.apex, warp, even))
    return replace(shape, path=path, apex=apex, rhythm=rhythm, warp=warp)


def _with_cycles(shape: Shape, cycles: int | None) -> Shape:
    """The shape with fewer cycles than it has, or with the two that repeating them needs."""
    taught = shape.rhythm
    if taught is None or cycles is None:
        return shape
    rhythm, length = taught.with_cycles(min(cycles, max(taught.cycles, 2)))
    if rhythm.cycles == taught.cycles:
        return shape
    path = taught.repeat(shape.path, rhythm.cycles, 4 * round(len(shape.path) * length / 4) + 1)
    # The apex keeps its place in the way in, in the way out, or in its cycle.
    cycle = np.clip((shape.apex - taught.start) // taught.period, 0, taught.cycles - 1)
    dropped = max(cycle - rhythm.cycles + 1, 0)
    if shape.apex > taught.end - taught.period / 2:
        dropped = taught.cycles - rhythm.cycles
    apex = float((shape.apex - dropped * taught.period) / length)
    if shape.target is not None:
        path = shaping.bend(path, apex, shaping.pose_at(shape.path, shape.apex))
    duration = shape.duration * length
    return replace(shape, path=path, duration=duration, apex=apex, rhythm=rhythm)
