"""The `primitives` command."""

import importlib
import logging
import os
import pkgutil
import sys
from typing import Annotated

import typer

from primitive_core.errors import InputError
from primitives.cli import commands
from primitives.cli.help import Command
from primitives.output import tolerate_any_terminal
from primitives.share import installed_version


def build_app() -> typer.Typer:
    """Every module in `commands` adds its commands through `register(app)`."""
    app = typer.Typer(
        name="primitives",
        help="Show a humanoid a movement a few times: it recognises it live and performs it.",
        epilog="Example: primitives demo",
        no_args_is_help=True,
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_common_flags)
    for module in pkgutil.iter_modules(commands.__path__):
        importlib.import_module(f"{commands.__name__}.{module.name}").register(app)
    for command in app.registered_commands:
        command.cls = Command
    return app


def _print_version(asked: bool) -> None:
    if asked:
        print(f"primitives {installed_version()}")
        raise typer.Exit


def _common_flags(
    version: Annotated[
        bool,
        typer.Option(
            "--version", callback=_print_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    pass


def main() -> None:
    """Run the command line. Bad input exits with 2."""
    tolerate_any_terminal()
    logging.basicConfig(format="warning: %(message)s", level=logging.WARNING)
    try:
        build_app()(prog_name="primitives")
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        sys.exit(2)
    except BrokenPipeError:  # the reader left, as `head` does
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
