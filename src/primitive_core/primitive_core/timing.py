"""The timing that every package agrees on."""

MIN_RATE, MAX_RATE = 5.0, 2000.0  # frames a second, of a recording or a stream
MAX_GAP = 0.25  # seconds between two frames, beyond which what lies between is untracked
ROUNDING = 1e-6  # seconds added to a bound, so that stamps rounded to nanoseconds fall within it
