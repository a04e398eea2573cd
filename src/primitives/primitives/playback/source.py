"""What the player plays."""

from primitive_core.motion import Motion, Points
from primitive_core.performer import synthetic_performance
from primitive_core.vocabulary import open_library
from primitive_io.recording import read_recording
from primitive_perception.tracking.read_options import ReadOptions

SYNTHETIC = "synthetic"


def open_source(source: str, library: str, options: ReadOptions) -> Points | Motion:
    """Read what is to be played.

    Args:
        source: A recording's path, or `SYNTHETIC`.
        library: The file whose primitives the synthetic performer performs. Empty for the built-in.
        options: How to read a recording.

    Returns:
        Its points, or its angles if that is all it has.
    """
    if source == SYNTHETIC:
        return synthetic_performance(open_library(library))[0]
    recording = read_recording(source, options)
    return recording.motion if recording.tracked is None else recording.tracked
