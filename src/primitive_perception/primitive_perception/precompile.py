"""Compiling the live path's kernels ahead of the first run. Installing with pip does this."""

from dataclasses import replace

from primitive_core.library import Library
from primitive_core.performer import synthetic_performance
from primitive_core.primitive import Rhythm
from primitive_core.vocabulary import builtin_library
from primitive_perception.recognition import Recognizer
from primitive_perception.tracking.naming.live_names import LiveNames
from primitive_perception.tracking.tracker import Tracker


def main() -> None:
    """Recognise a synthetic strike as the nodes would, which fills Numba's cache."""
    library = builtin_library()
    points, _ = synthetic_performance(library, library.names[:1])
    names, tracker, recognizer = LiveNames(), Tracker(), Recognizer(library)
    for frame, positions in enumerate(points.positions):
        landmarks = names.landmarks(points.names, positions, toes=True)
        times, angles = tracker.update(points.times[frame : frame + 1].copy(), landmarks[None])
        for time, pose in zip(times.tolist(), angles, strict=True):
            recognizer.update(time, pose)
    recognizer.flush()
    Recognizer(Library([replace(library.primitives[0], rhythm=Rhythm(0.2, 0.8, 2))]))


if __name__ == "__main__":
    main()
