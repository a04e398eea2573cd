"""`primitives doctor`."""

import typer

from primitives.output import JsonFlag, print_result


def register(app: typer.Typer) -> None:
    """Add the command to `app`."""
    app.command(epilog="Example: primitives doctor")(doctor)


def doctor(as_json: JsonFlag = False) -> None:
    """Check what this machine has and lacks, and say how to cure each fault.

    Exits with 1 if something is broken. What is marked optional takes away only that feature.
    """
    from primitives.doctor.checks import BROKEN, examine

    broken = False
    for finding in examine():
        broken |= finding.status == BROKEN
        cure = f"\n{'':10}Cure: {finding.cure}." if finding.cure else ""
        text = f"{finding.status:10}{finding.check}: {finding.found}{cure}"
        print_result(finding._asdict(), text, as_json)
    raise typer.Exit(int(broken))
