"""`primitives perform`."""

from pathlib import Path
from typing import Annotated

import typer

from primitive_core.errors import InputError
from primitives.cli.flags import BaseFlag, LibraryFlag, RecordFlag, RobotFlag, VideoFlag
from primitives.output import JsonFlag, print_result
from primitives.runner import forking


def register(app: typer.Typer) -> None:
    """Add the command to `app`."""

    @app.command(epilog="Example: primitives perform jab --target 0.6 0.1 0.5 --duration 0.6")
    def perform(
        name: Annotated[str, typer.Argument(metavar="NAME", help="The primitive.")],
        library: LibraryFlag = None,
        robot: RobotFlag = "humanoid",
        target: Annotated[
            tuple[float, float, float] | None,
            typer.Option(metavar="X Y Z", help="Metres forward, left and up from the pelvis."),
        ] = None,
        mixing: Annotated[
            str | None, typer.Option(metavar="A,B", help="Mixing parameters, instead of a target.")
        ] = None,
        duration: Annotated[
            float | None, typer.Option(metavar="S", help="Seconds. By default, its own.")
        ] = None,
        cycles: Annotated[
            int | None,
            typer.Option(metavar="N", help="Of a rhythmic primitive. By default, as taught."),
        ] = None,
        export: Annotated[
            Path | None,
            typer.Option(metavar="OUT.csv", help="Write the robot's joint angles over time."),
        ] = None,
        record: RecordFlag = None,
        video: VideoFlag = None,
        as_json: JsonFlag = False,
        base: BaseFlag = "fixed",
    ) -> None:
        """Perform one movement on the simulated robot. Exits with 1 if it does not arrive."""
        forking.prepare()
        from primitive_control.planning.request import Request
        from primitives.runner.performing import perform_once

        request = Request(name, duration, _numbers(mixing), target, cycles=cycles)
        result = perform_once(request, library, robot, record, video, export, base)
        report = result.report
        error = f"{1e3 * result.target_error:.1f} mm from its target"
        counted = f"{report.cycles} cycle{'s' * (report.cycles > 1)} " if report.cycles else ""
        print_result(
            {
                "reached": result.reached,
                "target_error_m": result.target_error,
                "duration_s": round(result.duration, 6),
                "slowed": round(report.slowed, 3),
                "left_out": list(report.left_out),
                "clearance_m": report.clearance,
                "reduced": list(report.reduced),
                "bent_m": report.bent,
                "cycles": report.cycles,
            },
            f"{name}: {f'reached, {error}' if result.reached else result.message}, "
            f"{counted}in {result.duration:.2f} s{report.summary and '; '}{report.summary}",
            as_json,
        )
        raise typer.Exit(0 if result.reached else 1)


def _numbers(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(part) for part in text.replace(",", " ").split()]
    except ValueError:
        raise InputError(f"--mixing takes numbers with commas between, not {text!r}") from None
