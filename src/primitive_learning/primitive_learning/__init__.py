"""Primitives from examples and from raw recordings; evaluation; reports."""
