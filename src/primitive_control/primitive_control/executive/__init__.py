"""What to perform, and when: the director, its behaviours and its plans."""
