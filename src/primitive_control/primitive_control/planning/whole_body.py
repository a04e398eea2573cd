"""The slow half of planning: from a request to a path for the whole body, and its duration."""

import dataclasses
from collections.abc import Callable

import numpy as np

from primitive_control.model.dynamics import Dynamics
from primitive_control.model.robot import Robot
from primitive_control.planning import pacing, shaping
from primitive_control.planning.adaptation import Adaptation
from primitive_control.planning.changes import Changes
from primitive_control.planning.collision_avoidance import SelfCollisionAvoidance
from primitive_control.planning.planned import Shape
from primitive_control.planning.request import MAX_DURATION, Request
from primitive_core.arrays import Array
from primitive_core.errors import InputError
from primitive_core.rhythm import Rhythm, at_phases

#: A pace that the planner chooses is this much slower than the limits allow. At the very limits,
#: the motor controller has no acceleration left to correct an error with.
HEADROOM = 1.05
_UNEVEN = 1.5  # a movement that is slowed by more may linger only where it must,
_WORTHWHILE = 0.85  # if it then takes less than this share of the time
_NOTICEABLE = np.radians(15)  # range that a minor joint may lose without a mention


class WholeBodyPlanner:
    """Retargets, aims, repeats, bends clear of the body and paces, in that order.

    Args:
        robot: The robot to plan for.
        avoidance: Its self-collision avoidance.
    """

    def __init__(self, robot: Robot, avoidance: SelfCollisionAvoidance) -> None:
        self._robot, self._avoidance, self._dynamics = robot, avoidance, Dynamics(robot.model)
        self._minor = pacing.minor_parts(robot, self._dynamics)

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
            free: (joints,) mask of the joints that it drives.
            idle: (joints,) mask of those that may be moved out of its way.
            others: Takes (n,) seconds since the movement began, and gives (n, joints) radians:
                where the joints that it does not drive will be.
            like: An earlier shape for the same movement, whose timing is to be kept.
        """
        robot, primitive = self._robot, adaptation.primitive
        # Until the cycles are repeated, durations are those of a bout of the taught length.
        length = request.length(primitive)
        asked = (request.duration or 0) / length
        at_apex = others(np.array([primitive.apex * (asked or primitive.duration())]))[0]
        solution = adaptation.aim(request, free, at_apex)
        mixing = request.mixing if solution is None else solution.mixing
        wanted = asked or primitive.duration(mixing)
        path = adaptation.path(mixing, request.eigenmovements, wanted)
        path = np.where(free, path, others(np.linspace(0, wanted, len(path))))
        if solution is not None:
            path[:, free] = shaping.bend(path[:, free], primitive.apex, solution.pose[free])

        def pace(path: Array, joints: np.ndarray, share: float = 1.0) -> float:
            """The duration of a taught bout, if `path` is that `share` of one."""
            shortest = pacing.shortest_duration(robot, self._dynamics, path, joints) / share
            if not asked or request.flexible:
                return max(wanted, np.ceil(100 * HEADROOM * shortest) / 100)
            if asked < shortest - 1e-9:
                raise InputError(
                    f"{robot.name} needs at least {np.ceil(100 * shortest * length) / 100:.2f} s "
                    f"for {primitive.name!r}, not {request.duration:g} s"
                )
            return asked

        minor = {part: mask for part, mask in self._minor.items() if (mask & free).any()}
        minor = {p: m for p, m in minor.items() if (adaptation.essential & ~m).any()}
        lesser = np.any([np.zeros_like(free), *minor.values()], axis=0)
        major = (free | idle) & ~lesser
        duration = pace(path, major)
        apex, rhythm, warp = primitive.apex, primitive.rhythm, like.warp if like else None
        if like is None and duration > _UNEVEN * wanted:
            warp = pacing.easing(robot, path, major, wanted, rhythm)
            warp = warp if pace(_warped(path, warp), major) < _WORTHWHILE * duration else None
        if warp is not None:
            path, (apex, rhythm) = _warped(path, warp), _warped_phases(apex, rhythm, warp)
            duration = pace(path, major)
        full, path = path, pacing.restrained(robot, path, lesser, duration)
        lost = np.ptp(full, axis=0) - np.ptp(path, axis=0)
        if solution is not None and (slow := lost > 0).any():  # the other joints make up for them
            at_apex = at_phases(path, np.array([apex]))[0]
            pose = adaptation.solver.solve(solution.position, free & ~slow, at_apex, mixing).pose
            path = shaping.bend(path, apex, pose)
        changes = Changes(
            left_out=(
                *adaptation.left_out,
                *(part for part, mask in adaptation.parts.items() if not (mask & free).any()),
            ),
            reduced=(
                *adaptation.reduced,
                *(part for part, mask in minor.items() if lost[mask].max() > _NOTICEABLE),
            ),
        )
        target = None if solution is None else solution.position
        taught = Shape(path, duration, apex, target, rhythm, changes, warp)
        shape = _with_cycles(taught, request.cycles)
        share = shape.duration / duration

        trajectory = shaping.timed(shape.path, 0.0, shape.duration)
        pinned = [] if target is None or request.target is None else [shape.apex * shape.duration]
        movable = free | idle
        clear = self._avoidance.around(trajectory.columns(movable), movable, shape.path, pinned)
        path, bent = shape.path.copy(), 0.0
        path[:, movable] = clear.positions
        if (path != shape.path).any():
            duration, bent = max(duration, pace(path, major, share)), self._moved(shape.path, path)
            if target is not None and not pinned:  # a seen target yields to the body
                pose = at_phases(path, np.array([shape.apex]))[0]
                target = self._dynamics.position(pose, adaptation.effector)
        if duration * length > MAX_DURATION + 1e-6:
            raise InputError(f"{primitive.name!r} would take more than {MAX_DURATION:g} s")
        changes = dataclasses.replace(changes, slowed=float(duration / wanted), bent=bent)
        return dataclasses.replace(
            shape, path=path, duration=float(duration * share), target=target, changes=changes
        )

    def _moved(self, before: Array, after: Array) -> float:
        """The farthest apart that one of the robot's landmarks is on two paths, in metres."""
        worst = np.argsort(abs(after - before).sum(axis=1))[::-1][: len(before) // 3 : 4]
        bodies = list(self._robot.bodies.values())
        first, second = (self._dynamics.poses(p[worst])[0][:, bodies] for p in (before, after))
        return float(np.linalg.norm(first - second, axis=-1).max())


def _warped(path: Array, warp: Array) -> Array:
    return shaping.timed(path, 0.0, 1.0).at(warp).positions


def _warped_phases(apex: float, rhythm: Rhythm | None, warp: Array) -> tuple[float, Rhythm | None]:
    """Where the apex and the cycles lie after a warp. The beats are what must stay true."""
    even = np.linspace(0, 1, len(warp))
    if rhythm is not None:
        half = rhythm.period / 2
        start, first, last, end = np.interp(
            [rhythm.start, rhythm.start + half, rhythm.end - half, rhythm.end], warp, even
        )
        if rhythm.cycles > 1:
            half = (last - first) / (rhythm.cycles - 1) / 2
            start, end = max(first - half, 0), min(last + half, 1)
        rhythm = Rhythm(start, end, rhythm.cycles)
    return float(np.interp(apex, warp, even)), rhythm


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
        path = shaping.bend(path, apex, at_phases(shape.path, np.array([shape.apex]))[0])
    duration = shape.duration * length
    return dataclasses.replace(shape, path=path, duration=duration, apex=apex, rhythm=rhythm)
