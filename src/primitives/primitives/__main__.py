"""`python -m primitives`."""

from primitives.cli.app import main

main()
