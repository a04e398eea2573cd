"""From the behaviours' commands to one safe reference for the PD controller."""
