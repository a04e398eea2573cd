"""Seeing it work: the live page, and films. Nothing here imports ROS."""
