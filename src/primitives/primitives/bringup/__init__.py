"""What the files in launch/ are made of. See docs/launch.md."""
