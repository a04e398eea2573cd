"""Paths and the command line, as tests use them."""

import json
import subprocess
import sys
from pathlib import Path

from benchmarks.report import DATA as DATA

ROOT = Path(__file__).resolve().parents[2]
PRIMITIVES = [sys.executable, "-m", "primitives"]


def cli(*arguments, code=0, **options):
    """Run the command as a user would, and check its exit code."""
    result = subprocess.run(
        [*PRIMITIVES, *map(str, arguments)], capture_output=True, text=True, **options
    )
    assert "Traceback" not in result.stderr, result.stderr
    assert result.returncode == code, result.stderr
    return result


def cli_json(*arguments, **options):
    output = cli(*arguments, "--json", **options).stdout
    return [json.loads(line) for line in output.splitlines()]


def cli_error(*arguments, **options):
    """The one message with which the command refuses its input."""
    result = cli(*arguments, code=2, **options)
    assert result.stdout == ""
    assert result.stderr.count("error: ") == 1, result.stderr
    return result.stderr
