"""Working out which of a recording's or a tracker's points are which landmarks."""
