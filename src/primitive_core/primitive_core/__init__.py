"""Motion, the human model, the primitive and the library file. No ROS."""
