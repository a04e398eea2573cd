"""`python -m primitives`."""

from primitives.cli import main

main()
