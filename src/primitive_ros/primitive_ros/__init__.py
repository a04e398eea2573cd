"""What the nodes of every package share."""
