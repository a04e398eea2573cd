"""Every published figure. `python -m benchmarks` measures them all; name topics for fewer."""
