"""From pictures to landmarks, by a pretrained pose model on the CPU. See docs/camera.md."""
