"""Recordings as people bring them. See docs/recordings.md."""

from primitive_perception.read_options import ReadOptions
from primitive_perception.recordings.formats import find_recordings
from primitive_perception.recordings.recording import (
    Recording,
    read_motion,
    read_recording,
)

__all__ = ["ReadOptions", "Recording", "find_recordings", "read_motion", "read_recording"]
