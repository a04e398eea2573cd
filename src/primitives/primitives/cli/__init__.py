"""The command line."""

from primitives.cli.app import main

__all__ = ["main"]
