"""Retargeting, the director, behaviours, arbitration and the embedded simulator."""
