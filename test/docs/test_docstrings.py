"""Every public function, class and method has a docstring that names each of its arguments."""

import ast
import re

import pytest

from support import ROOT

PACKAGES = sorted(setup.parent.name for setup in ROOT.glob("src/*/setup.py"))


def arguments(function):
    every = [*function.args.posonlyargs, *function.args.args, *function.args.kwonlyargs]
    return [
        argument.arg
        for argument in every
        if argument.arg not in ("self", "cls") and not argument.arg.startswith("_")
    ]


def faults(node):
    """What the docstrings of a module's or class's public members lack."""
    for member in node.body:
        if not isinstance(member, ast.FunctionDef | ast.AsyncFunctionDef | ast.ClassDef):
            continue
        decorators = " ".join(map(ast.unparse, member.decorator_list))
        if member.name.startswith("_") or re.search("overload|setter", decorators):
            continue
        text = ast.get_docstring(member) or ""
        if isinstance(member, ast.ClassDef):
            yield from faults(member)
            makers = [m for m in member.body if getattr(m, "name", "") == "__init__"]
            names = [name for maker in makers for name in arguments(maker)]
            text += "".join(ast.get_docstring(maker) or "" for maker in makers)
        elif not (names := arguments(member)):
            continue
        if not text:
            yield f"{member.lineno} {member.name}: no docstring"
        elif lacking := [n for n in names if not re.search(rf"`{n}`|\b{n}(, \w+)*: ", text)]:
            yield f"{member.lineno} {member.name}: {', '.join(lacking)}"


@pytest.mark.parametrize("package", PACKAGES)
def test_arguments_are_explained(package):
    """A command's arguments are explained by its --help."""
    folder = ROOT / "src" / package / package
    found = [
        f"{file.relative_to(folder)}:{fault}"
        for file in sorted(folder.rglob("*.py"))
        if "commands" not in file.parts
        for fault in faults(ast.parse(file.read_text()))
    ]
    assert not found, "\n".join(found)
