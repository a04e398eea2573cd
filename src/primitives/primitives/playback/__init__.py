"""What the player node plays, and when."""
