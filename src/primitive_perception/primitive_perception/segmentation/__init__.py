"""Filtering a movement, and cutting it into strokes (Fod §5.2–5.3)."""
