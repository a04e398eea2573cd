"""The layout of --help, which is the same for every command and every version of Typer."""

import inspect
import re
from typing import Any

from typer.core import TyperCommand

# Typer shows a value that has no placeholder by its Python type: `<Path>`, or in older versions
# `TEXT`. A choice such as `<early|end>` is worth keeping.
_TYPE_NAME = re.compile(r"<[^|]*>|\b(TEXT|INTEGER|FLOAT)( RANGE)?$")


class Command(TyperCommand):
    """A command that is listed with its whole summary, and whose help names no Python type."""

    def get_short_help_str(self, limit: int = 0) -> str:
        """The first paragraph of the command's docstring.

        Args:
            limit: The width at which Typer would cut it off. It is wrapped instead.
        """
        return " ".join(inspect.cleandoc(self.help or "").partition("\n\n")[0].split())

    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        """The words of the usage line after the command's name. `ctx` is unused."""
        arguments = [p for p in self.params if p.param_type_name == "argument"]
        words = [_placeholder(p) if p.required else f"[{_placeholder(p)}]" for p in arguments]
        return ["[OPTIONS]", *words]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        """Write the tables of arguments and options to `formatter`, in Typer's context `ctx`."""
        tables: dict[str, list[tuple[str, str]]] = {"Arguments": [], "Options": []}
        for parameter in self.get_params(ctx):
            if record := parameter.get_help_record(ctx):
                name, description = record
                if parameter.param_type_name == "argument":
                    tables["Arguments"].append((_placeholder(parameter), description))
                else:
                    name = _TYPE_NAME.sub(_placeholder(parameter), name)
                    tables["Options"].append((name, description))
        for title, rows in tables.items():
            if rows:
                with formatter.section(title):
                    formatter.write_dl(rows)


def _placeholder(parameter: Any) -> str:
    name = str(parameter.metavar or parameter.name.upper())
    return name.removesuffix("...") + "..." if parameter.nargs == -1 else name
