"""--help and --version."""

import inspect
import re
from importlib.metadata import version
from pathlib import Path
from typing import Annotated

import pytest
import typer
from typer.testing import CliRunner

from primitives.cli.app import build_app
from primitives.cli.help import Command

APP = build_app()
COMMANDS = typer.main.get_command(APP).commands
TYPE_NAME = re.compile(r"<[^|>]*>|\{\w|\b(list\[|Path\b|str\b|int\b|float\b|TEXT|INTEGER|FLOAT)")


def output(*arguments, app=APP):
    result = CliRunner().invoke(app, arguments)
    assert result.exit_code == 0, result.output
    return " ".join(result.output.split())


def test_every_command_is_listed_with_its_whole_summary():
    listed = output("--help").replace("- ", "-")  # a line may break at a hyphen
    for name, command in COMMANDS.items():
        summary = " ".join(inspect.cleandoc(command.help).partition("\n\n")[0].split())
        assert f"{name} {summary}".replace("- ", "-") in listed


@pytest.mark.parametrize("name", COMMANDS)
def test_help_names_no_python_type(name):
    assert not TYPE_NAME.findall(output(name, "--help"))


def test_a_value_with_no_placeholder_is_shown_by_its_name():
    app = typer.Typer(rich_markup_mode=None, add_completion=False)

    @app.command(cls=Command)
    def mix(takes: Annotated[list[Path], typer.Argument(help="Files.")], gain: float = 1.0):
        pass

    shown = output("--help", app=app)
    assert "[OPTIONS] TAKES... " in shown and "--gain GAIN " in shown
    assert not TYPE_NAME.findall(shown)


def test_version():
    assert output("--version") == f"primitives {version('primitives')}"
