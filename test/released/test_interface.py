"""Programs written against the release at 784a192 keep working.

surface.json is what `surface.describe` gave at that commit. It is never regenerated.
"""

import json
from pathlib import Path

import pytest

from support import surface

HERE = Path(__file__).parent
RELEASED = json.loads((HERE / "surface.json").read_text())


def assert_takes_the_same_calls(old, new, name):
    """Every argument keeps its name, place and default, and no new one is required."""
    positional = [argument for argument in old if argument[1] != "KEYWORD_ONLY"]
    assert new[: len(positional)] == positional, name
    defaults = {argument[0]: argument[2] for argument in new}
    assert {argument[0]: argument[2] for argument in old}.items() <= defaults.items(), name
    known = {argument[0] for argument in old}
    assert {key for key, default in defaults.items() if default == "required"} <= known, name


def test_functions_classes_and_constants():
    now = surface.api()
    for name, old in RELEASED["api"].items():
        if isinstance(old, dict):
            assert old.items() <= now[name].items(), name
        elif name.isupper():
            assert now[name] == old
        else:
            assert_takes_the_same_calls(old, now[name], name)


def test_methods_and_attributes():
    now = surface.objects(HERE / "files")
    for kind, members in RELEASED["objects"].items():
        for name, old in members.items():
            assert name in now[kind], f"{kind}.{name}"
            if old is not None:
                assert_takes_the_same_calls(old, now[kind][name], f"{kind}.{name}")


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_commands_and_flags(command):
    old, new = RELEASED["flags"][command], surface.flags()[command]
    assert {flag: new.get(flag) for flag in old} == old
    assert [flag for flag in new if new[flag]["required"] and flag not in old] == []


def test_messages_keep_their_fields_and_so_their_type_hashes():
    assert RELEASED["messages"].items() <= surface.messages().items()


def test_nodes_and_their_parameters():
    now = surface.nodes()
    for node, parameters in RELEASED["nodes"].items():
        assert set(parameters) <= set(now[node]), node


def test_launch_arguments():
    assert RELEASED["launch"].items() <= surface.launch_arguments().items()
