"""Reactive plans (Drumwright §IV-A): what the robot does unprompted, and what it does in reply."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from primitive_control.executive.events import RecognitionEvent
from primitive_control.model.robot import Robot
from primitive_control.planning.posture import RestPosture
from primitive_control.planning.request import MAX_DISTANCE, MAX_DURATION, Request, Start
from primitive_core import human
from primitive_core.arrays import Array
from primitive_core.errors import InputError, naming, unknown_name
from primitive_core.files import PathLike
from primitive_core.library import Library
from primitive_core.rhythm import MAX_CYCLES
from primitive_core.vocabulary import defensive_posture
from primitive_core.yaml_file import read_yaml

MAX_REACTION = 8  # steps

_SHIPPED = Path(__file__).with_name("plans")
_KEYS = ("sequence", "repeat", "reactions", "follow", "mirrored", "rest")
_NUMBERS = ("mixing", "target", "eigenmovements")
_STEP_KEYS = ("perform", "imitate", "duration", "start", "mirrored", "cycles", *_NUMBERS)
_STANDING = np.zeros(len(human.JOINTS))  # upright, with the arms hanging
_SLOWEST = 4.0  # an imitation takes at most this many times the primitive's longest exemplar
_TEMPO = 1.25  # a rhythm is imitated at most this much faster or slower than any teacher made it
_QUICKEST = 0.6  # share of its own duration that a movement made `in_time` takes at least


@dataclass(frozen=True)
class Step:
    """One movement of a plan.

    Attributes:
        request: The movement, as far as the plan fixes it.
        imitates: Whether the recognition event supplies the name and whatever else is left open.
        in_time: Whether its apex must come no later than that of the person's movement.
    """

    request: Request
    imitates: bool = False
    in_time: bool = False

    @property
    def keeps_up(self) -> bool:
        """Whether it repeats a rhythmic movement for as long as the person does."""
        return self.imitates and self.request.cycles is None

    def answer(self, event: RecognitionEvent, library: Library) -> Request:
        """The request that answers `event`, whose name is looked up in `library`."""
        request = self.request
        if self.imitates:
            request = dataclasses.replace(request, name=event.name)
        if request.name not in library or event.name not in library:
            return request
        primitive, seen = library[request.name], library[event.name]
        changes: dict[str, Any] = {"flexible": True}
        if self.imitates and primitive.rhythm is None:
            request = dataclasses.replace(request, cycles=None)
        elif primitive.rhythm is not None and self.keeps_up and primitive.rhythm.cycles == 1:
            request = dataclasses.replace(request, cycles=2)  # the least that can be repeated
        # A bout that is over lasted for all of the person's cycles, which gives no tempo.
        known = 0 < event.duration < math.inf and not (seen.rhythm and event.phase >= 1)
        length = request.length(primitive) if primitive.rhythm else 1.0
        if self.in_time:
            own, left = primitive.duration(), (seen.apex - event.phase) * event.duration
            wanted = left / max(primitive.apex, 0.01) if math.isfinite(left) else 0
            changes["duration"] = min(max(wanted, _QUICKEST * own), own) * length
        elif self.imitates and known and request.duration is None:
            least, most = 0.0, _SLOWEST * seen.durations.max()
            if seen.rhythm is not None:  # how long it lasts says little about its tempo
                least, most = seen.durations.min() / _TEMPO, seen.durations.max() * _TEMPO
            changes["duration"] = min(min(max(event.duration, least), most) * length, MAX_DURATION)
        if self.imitates and request.target is None and request.mixing is None:
            mixing, target = np.array(event.mixing), np.array(event.target)
            if mixing.shape == seen.typical_mixing.shape and np.isfinite(mixing).all():
                changes["mixing"] = np.clip(mixing, *seen.bounds)
            if target.shape == (3,) and target.any() and (abs(target) < MAX_DISTANCE).all():
                changes["seen_target"] = target
        return dataclasses.replace(request, **changes)


@dataclass(frozen=True, eq=False)
class Plan:
    """What the director does unprompted, and in reply. docs/performing.md gives the file format.

    Attributes:
        sequence: Performed once the robot is up.
        repeat: Whether the sequence starts again when it ends.
        reactions: For each, the names that it answers (None for any) and its steps.
        follow: Whether joints that no primitive drives copy the person's pose.
        mirrored: Whether left and right are swapped.
        rest: (JOINTS,) radians: the rest posture, with NaN where it is the library's. None for the
            library's or the robot's own.
    """

    sequence: tuple[Request, ...] = ()
    repeat: bool = False
    reactions: tuple[tuple[frozenset[str] | None, tuple[Step, ...]], ...] = ()
    follow: bool = False
    mirrored: bool = False
    rest: Array | None = None

    def posture(self, robot: Robot, library: Library) -> RestPosture:
        """The rest posture of `robot` under this plan, when it performs `library`."""
        return RestPosture(robot, library, self.rest, self.mirrored)

    def react(self, name: str) -> tuple[Step, ...]:
        """The steps of the first reaction to the primitive of this `name`. Empty if none."""
        return next(
            (steps for names, steps in self.reactions if names is None or name in names), ()
        )


def load_plan(name_or_path: PathLike, library: Library) -> Plan:
    """Read a plan, or raise InputError naming the place and the cause.

    Args:
        name_or_path: The name of a shipped plan, or a YAML file.
        library: The library that it will be used with, against which its steps are checked.
    """
    path, shipped = Path(name_or_path), sorted(file.stem for file in _SHIPPED.glob("*.yaml"))
    if str(name_or_path) in shipped and not path.is_file():
        path = _SHIPPED / f"{name_or_path}.yaml"
    elif not (path.suffix or len(path.parts) > 1 or path.exists()):
        raise InputError(f"{unknown_name('plan', str(name_or_path), shipped)}, or give a YAML file")
    content = read_yaml(path, _KEYS)
    with naming(f"plan {name_or_path}"):
        mirrored = _flag(content, "mirrored", False)
        steps = _steps(content.get("sequence", []), "sequence", mirrored, library)
        if any(step.imitates or step.in_time for step in steps):
            raise InputError("sequence: `imitate` and `in_time` belong in a reaction")
        reactions = [
            _reaction(entry, f"reaction {number}", mirrored, library)
            for number, entry in enumerate(_list(content.get("reactions", []), "reactions"), 1)
        ]
        return Plan(
            sequence=tuple(step.request for step in steps),
            repeat=_flag(content, "repeat", False),
            reactions=tuple(reactions),
            follow=_flag(content, "follow", False),
            mirrored=mirrored,
            rest=_rest(content["rest"], library) if "rest" in content else None,
        )


def _rest(entry: Any, library: Library) -> Array:
    with naming("rest"):
        if not isinstance(entry, dict):
            name = _name(entry, "a posture")
            if name in library:
                return library[name].rest
            postures = {"guard": defensive_posture(), "standing": _STANDING}
            if name not in postures:
                raise unknown_name("posture", name, [*postures, *library.names])
            return postures[name]
        angles = np.full(len(human.JOINTS), np.nan)
        for joint, value in entry.items():
            if joint not in human.JOINTS:
                raise unknown_name("joint", str(joint), human.JOINTS)
            if not abs(angle := _number(value, joint)) <= math.pi:
                raise InputError(f"{joint} must be within ±π radians, not {angle:g}")
            angles[human.JOINTS.index(joint)] = angle
        return angles


def _reaction(
    entry: Any, place: str, mirrored: bool, library: Library
) -> tuple[frozenset[str] | None, tuple[Step, ...]]:
    _check_keys(entry, place, ("when", "do"))
    if "do" not in entry:
        raise InputError(f"{place}: expected `do:` and a list of steps")
    steps = _steps(entry["do"], place, mirrored, library)
    if len(steps) > MAX_REACTION:
        raise InputError(f"{place}: it has more than {MAX_REACTION} steps")
    if "when" not in entry:
        return None, steps
    names = [_name(name, f"{place}: when") for name in _list(entry["when"], f"{place}: when")]
    for name in names:
        if name not in library:
            raise InputError(f"{place}: {unknown_name('primitive', name, library.names)}")
    return frozenset(names), steps


def _steps(entries: Any, place: str, mirrored: bool, library: Library) -> tuple[Step, ...]:
    steps = []
    for number, entry in enumerate(_list(entries, place), 1):
        with naming(f"{place}, step {number}"):
            step = _step(entry if isinstance(entry, dict) else {"perform": entry}, mirrored)
            if step.request.start is Start.NOW and number > 1:
                raise InputError("only the first step can start `now`")
            if not step.imitates:
                step.request.check(library[step.request.name])
        steps.append(step)
    return tuple(steps)


def _step(entry: dict[str, Any], mirrored: bool) -> Step:
    _check_keys(entry, "its keys", _STEP_KEYS)
    imitates = _flag(entry, "imitate", False)
    if imitates == ("perform" in entry):
        raise InputError("expected either `perform: NAME` or `imitate: true`")
    starts = {start.name.lower(): start for start in Start}
    if (start := str(entry.get("start", "after"))) not in starts:
        raise unknown_name("start", start, starts)
    in_time = entry.get("duration") == "in_time"
    numbers: dict[str, Any] = {
        key: [_number(value, key) for value in _list(entry[key], key)]
        for key in _NUMBERS
        if key in entry
    }
    if "duration" in entry and not in_time:
        numbers["duration"] = _number(entry["duration"], "duration")
    if "cycles" in entry:
        if (cycles := _number(entry["cycles"], "cycles")) not in range(1, MAX_CYCLES + 1):
            raise InputError(
                f"cycles must be a whole number from 1 to {MAX_CYCLES}, not {cycles:g}"
            )
        numbers["cycles"] = int(cycles)
    name = "" if imitates else _name(entry["perform"], "perform")
    mirrored = _flag(entry, "mirrored", mirrored)
    return Step(Request(name, start=starts[start], mirrored=mirrored, **numbers), imitates, in_time)


def _check_keys(entry: Any, place: str, keys: Collection[str]) -> None:
    if not isinstance(entry, dict):
        raise InputError(f"{place}: expected 'key: value' lines")
    for key in entry:
        if key not in keys:
            raise InputError(f"{place}: {unknown_name('key', str(key), keys)}")


def _list(value: Any, place: str) -> list[Any]:
    if value is None:
        raise InputError(f"{place}: it is empty; write [] for nothing")
    return value if isinstance(value, list) else [value]


def _name(value: Any, place: str) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise InputError(f"{place}: expected a primitive's name, not {value!r}; put it in quotes")
    return str(value)


def _flag(entry: dict[str, Any], key: str, default: bool) -> bool:
    if not isinstance(value := entry.get(key, default), bool):
        raise InputError(f"{key} must be true or false, not {value!r}")
    return value


def _number(value: Any, key: str) -> float:
    try:
        return float(str(value))
    except ValueError:
        raise InputError(f"{key}: {value!r} is not a number") from None
