"""What a program can depend on, as plain data: the API, the flags, the messages and the nodes."""

import dataclasses
import enum
import inspect
import re

import typer

import primitives
from primitives.bringup.arguments import ARGUMENTS
from primitives.cli.app import build_app
from support import ROOT

#: Of these objects, the manual promises only some members.
PROMISED = {"Director": {"submit"}}
#: The parts of the control stack that these objects hold are not promised.
INTERNAL = {
    "Robot": {"mechanics", "keep_out", "retargeter"},
    "Rehearsal": {"controller", "simulator"},
}


def signature(function):
    """[name, kind, default] for each argument. A default that is no plain value is "..."."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        return repr(value) if isinstance(value, str | int | float | None) else "..."

    return [
        [p.name, p.kind.name, default(p.default)]
        for p in inspect.signature(function).parameters.values()
        if p.name != "self" and not p.name.startswith("_")
    ]


def members(instance):
    """Each public method's signature, and None for each other attribute."""
    kind = type(instance)
    ours = [vars(base) for base in kind.__mro__ if base.__module__.startswith("primitive")]
    names = {name for space in [*ours, getattr(instance, "__dict__", {})] for name in space}
    if dataclasses.is_dataclass(kind):
        names |= {field.name for field in dataclasses.fields(kind)}
    names = PROMISED.get(kind.__name__, names) - INTERNAL.get(kind.__name__, set())
    return {
        name: signature(value) if inspect.isroutine(value := getattr(instance, name)) else None
        for name in sorted(names)
        if not name.startswith(("_", "set_"))
    }


def api():
    found = {}
    for name in primitives.__all__:
        value = getattr(primitives, name)
        if isinstance(value, enum.EnumMeta):
            found[name] = {member.name: member.value for member in value}
        elif isinstance(value, tuple):
            found[name] = list(value)
        elif name != "InputError":
            found[name] = signature(value)
    return found


def objects(folder):
    """The members of each kind of object that the API hands out."""
    library = primitives.load_library(folder / "strikes.lib")
    recording = primitives.read_recording(folder / "angles.csv")
    motion = recording.motion
    recognizer = primitives.Recognizer(library)
    for time, angles in zip(motion.times, motion.select(recognizer.joints).angles, strict=True):
        if event := recognizer.update(time, angles):
            break
    robot = primitives.open_robot("humanoid")
    rehearsal = primitives.Rehearsal(robot, library)
    movement = rehearsal.perform("jab")
    instances = {
        "Library": library,
        "Primitive": library["jab"],
        "Recording": recording,
        "Motion": motion,
        "Points": primitives.Points([0.0], ("head",), [[[0.0, 0.0, 1.0]]]),
        "Label": primitives.Label(0.0, 1.0, "jab"),
        "ReadOptions": primitives.ReadOptions(),
        "LiveNames": primitives.LiveNames(),
        "Tracker": primitives.Tracker(),
        "Recognizer": recognizer,
        "Recognition": event,
        "Beliefs": recognizer.beliefs,
        "Prediction": recognizer.predict(),
        "PrimitiveClassifier": primitives.PrimitiveClassifier(),
        "Stroke": primitives.segment(primitives.zero_phase_filter(motion))[0],
        "Discovery": primitives.discover([motion]),
        "Robot": robot,
        "Rehearsal": rehearsal,
        "Director": rehearsal.director,
        "Movement": movement,
        "Request": movement.request,
    }
    return {name: members(instance) for name, instance in instances.items()}


def flags():
    def describe(parameter):
        plain = isinstance(parameter.default, str | int | float | None)
        default = parameter.default if plain else None
        return {"values": parameter.nargs, "required": parameter.required, "default": default}

    found = {}
    for name, command in typer.main.get_command(build_app()).commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        options = [p for p in command.params if p not in arguments]
        found[name] = {f"argument {i}": describe(p) for i, p in enumerate(arguments)}
        found[name] |= {flag: describe(p) for p in options for flag in p.opts + p.secondary_opts}
    return found


def messages():
    """The lines of each definition, without the comments, which are no part of its type hash."""
    return {
        file.name: [
            " ".join(fields)
            for line in file.read_text().splitlines()
            if (fields := line.partition("#")[0].split())
        ]
        for file in sorted(ROOT.glob("src/primitive_msgs/*/*"))
    }


def nodes():
    """The parameters that each `ros2 run PACKAGE NODE` declares in its own file."""
    return {
        f"{file.parents[1].name} {file.stem}": re.findall(r'\.parameter\(\s*"(\w+)"', text)
        for file in sorted(ROOT.glob("src/*/*/nodes/*.py"))
        if "\ndef main(" in (text := file.read_text())
    }


def launch_arguments():
    return {name: argument.default for name, argument in ARGUMENTS.items()}


def describe(folder):
    return {
        "api": api(),
        "objects": objects(folder),
        "flags": flags(),
        "messages": messages(),
        "nodes": nodes(),
        "launch": launch_arguments(),
    }
