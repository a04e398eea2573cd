"""Fetching the public recordings that the benchmarks use, and converting them."""
