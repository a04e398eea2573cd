"""`primitives convert`: a recording's joint angles, as a table or a bag."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from primitive_core.errors import InputError
from primitive_core.files import check_output
from primitives.cli.reading import reads_recordings
from primitives.output import JsonFlag, print_result

if TYPE_CHECKING:
    from primitive_perception.tracking.read_options import ReadOptions

_OTHER_FORMATS = (".fbx", ".glb", ".gltf", ".json", ".lib", ".sto", ".txt")


def register(app: typer.Typer) -> None:
    """Add this command to `app`."""
    app.command(epilog="Example: primitives convert take.bvh -o angles.csv")(convert)


@reads_recordings
def convert(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A recording or a bag.")],
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="OUT", help="A .csv file, or else a new rosbag2 folder."
        ),
    ],
    as_json: JsonFlag = False,
    *,
    options: "ReadOptions",
) -> None:
    """Write a recording's joint angles, in radians, as a CSV file or a rosbag2."""
    from primitive_io.labels import is_label_file
    from primitive_io.readers import SUFFIXES
    from primitive_io.recording import read_motion

    if output.suffix.lower() == ".csv":
        from primitive_io.tables.angle_table import write_angle_table as write

        if is_label_file(output):
            raise InputError(f"{output}: that is the name of a label file; choose another")
        check_output(output, [file])
    else:
        from primitive_ros.bag_writer import check_new_bag
        from primitive_ros.bag_writer import write_motion_bag as write

        if output.suffix.lower() in (*SUFFIXES, *_OTHER_FORMATS):
            raise InputError(f"{output}: can write a .csv file or a bag, not {output.suffix}")
        check_new_bag(output)
    motion = read_motion(file, options)
    write(output, motion)
    record = {"file": str(file), "output": str(output), "frames": len(motion)}
    print_result(record, f"{output}: {len(motion)} frames, {motion.duration:.2f} s", as_json)
