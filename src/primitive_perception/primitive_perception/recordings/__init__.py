"""Recordings as people bring them. See docs/recordings.md."""

from primitive_perception.recordings.options import ReadOptions
from primitive_perception.recordings.recording import (
    Recording,
    find_recordings,
    read_motion,
    read_recording,
)

__all__ = ["ReadOptions", "Recording", "find_recordings", "read_motion", "read_recording"]
