"""From a tracker's points to the human model's angles, one frame at a time."""
