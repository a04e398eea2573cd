"""Bring-up, the command line, robot descriptions and the live view."""
