"""The mapping file, in which a user says what the names do not. See docs/recordings.md."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from primitive_core import human
from primitive_core.errors import InputError, naming, unknown_name
from primitive_core.yaml_file import read_yaml
from primitive_perception.tracking.naming.arm_sensors import arm_from_sensors
from primitive_perception.tracking.naming.body_map import ARM, BodyMap, mean_of
from primitive_perception.tracking.naming.names import compact
from primitive_perception.tracking.naming.people import choose_person, find_people
from primitive_perception.tracking.naming.source import Source
from primitive_perception.tracking.read_options import ReadOptions

_SENSORS = ("mid_upper_arm", "mid_forearm")
_KEYS = (*human.TRACKED, *(f"{side}_{sensor}" for side in human.SIDES for sensor in _SENSORS))
_SETTINGS = {"units": str, "up": str, "rate": float, "person": str}


@dataclass(frozen=True)
class Mapping:
    """The options together with their mapping file.

    Attributes:
        landmarks: The points whose mean each landmark is. No points leave the landmark out.
        mirrored: Whether the axes are left-handed; None to infer it.
    """

    options: ReadOptions
    landmarks: dict[str, list[str]] = field(default_factory=dict)
    mirrored: bool | None = None

    def body(self, source: Source) -> tuple[str, BodyMap]:
        """The chosen person's name and body in `source`: what is inferred, then what is mapped."""
        people = find_people(source)
        person = choose_person(people, self.options.person)
        if not self.landmarks:
            return person, people[person]
        owner = self.options.person or person
        given = {
            key: mean_of([self._point(key, name, source.names, owner) for name in names])
            for key, names in self.landmarks.items()
        }
        taken = {point for blend in given.values() for point in blend}
        inferred = people[person]
        landmarks = {
            name: blend
            for name, blend in inferred.landmarks.items()
            if not (inferred.warnings and taken and name.startswith("right_") and _is_arm(name))
        } | given
        for side in human.SIDES:
            sensors = [landmarks.pop(f"{side}_{sensor}", {}) for sensor in _SENSORS]
            if all(sensors) and (wrist := landmarks.get(f"{side}_wrist")):
                arm = arm_from_sensors(sensors[0], sensors[1], wrist, source.sample)
                landmarks |= {f"{side}_{part}": blend for part, blend in arm.items()}
        return person, BodyMap(
            {k: blend for k, blend in landmarks.items() if blend}, inferred.fronts
        )

    def _point(self, landmark: str, wanted: str, names: Sequence[str], owner: str) -> int:
        """By its full name, or else without regard to letter case and prefix."""
        short = compact(wanted.rpartition(":")[2])
        found: list[int] = []
        for matches in (
            lambda name: name == wanted,
            lambda name: compact(name) in (compact(wanted), compact(owner) + short),
            lambda name: compact(name.rpartition(":")[2]) == short,
        ):
            if found := [index for index, name in enumerate(names) if matches(name)]:
                break
        where = f"{self.options.mapping} gives {landmark}"
        if not found:
            raise InputError(f"{where} an {unknown_name('point', wanted, names[:200])}")
        if len({names[index] for index in found}) > 1:
            choices = ", ".join(repr(names[index]) for index in found)
            raise InputError(f"{where} the point {wanted!r}, which could be any of {choices}")
        return found[0]


def read_mapping(options: ReadOptions | None) -> Mapping:
    """The `options`, completed from the mapping file that they name, if any."""
    options = options or ReadOptions()
    if options.mapping is None:
        return Mapping(options)
    content = read_yaml(options.mapping, ("landmarks", "mirrored", *_SETTINGS))
    with naming(options.mapping):
        settings = {key: _setting(key, content.get(key)) for key in _SETTINGS}
        settings |= {key: value for key, value in asdict(options).items() if value is not None}
        if not isinstance(mirrored := content.get("mirrored"), bool | None):
            raise InputError("'mirrored' must be true or false")
        return Mapping(ReadOptions(**settings), _landmarks(content.get("landmarks")), mirrored)


def _is_arm(landmark: str) -> bool:
    return landmark.partition("_")[2] in (*ARM, "hand", "thumb")


def _setting(key: str, value: Any) -> Any:
    if value is None:
        return None
    try:
        return _SETTINGS[key](_text(key, value))
    except ValueError:
        raise InputError(f"{key!r} must be {'a number' if key == 'rate' else 'text'}") from None


def _landmarks(entries: Any) -> dict[str, list[str]]:
    if not isinstance(entries, dict | None):
        raise InputError("under 'landmarks', expected lines such as 'right_elbow: RELB'")
    landmarks = {}
    for key, value in (entries or {}).items():
        if key not in _KEYS:
            raise unknown_name("landmark", str(key), _KEYS)
        if value is not None:
            names = value if isinstance(value, list) else [value]
            landmarks[key] = [_text(key, name) for name in names]
    return landmarks


def _text(key: str, value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise InputError(f"{key!r} needs a name or a list of names; put an odd name in quotes")
    return str(value)
