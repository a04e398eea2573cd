"""`primitives demo`: the whole system, with nothing to bring."""

import typer

from primitives.cli.flags import BaseFlag, PlanFlag, RecordFlag, RobotFlag, VideoFlag, ViewFlag
from primitives.output import JsonFlag, print_progress
from primitives.runner import forking


def register(app: typer.Typer) -> None:
    app.command(epilog="Example: primitives demo --view")(demo)


def demo(
    robot: RobotFlag = "humanoid",
    plan: PlanFlag = "imitate",
    record: RecordFlag = None,
    video: VideoFlag = None,
    view: ViewFlag = False,
    as_json: JsonFlag = False,
    base: BaseFlag = "fixed",
) -> None:
    """Watch the simulated robot imitate a synthetic performer, through the real nodes."""
    forking.prepare()
    from primitive_core.performer import synthetic_performance
    from primitive_core.vocabulary import builtin_library
    from primitive_learning.evaluation.scoring import judge
    from primitives.playback.source import SYNTHETIC
    from primitives.runner.running import Run

    library = builtin_library()
    _, labels = synthetic_performance(library)
    strikes = [label for label in labels if label.name in library]
    print_progress(
        f"A synthetic performer throws {len(strikes)} strikes, at new targets and speeds, and "
        f"makes {len(labels) - len(strikes)} other movements. Starting the nodes…"
    )
    run = Run(
        source=SYNTHETIC,
        robot=robot,
        plan=plan,
        record=record,
        video=video,
        view=view,
        as_json=as_json,
        base=base,
    )
    if run.execute() and not view:  # in the view, the user may have gone back and forth
        hits = sum(verdict.hit is not None for verdict in judge(run.events, strikes))
        print_progress(
            f"Recognised {hits} of {len(strikes)} strikes; false alarms: {len(run.events) - hits}."
        )
