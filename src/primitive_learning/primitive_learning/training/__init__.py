"""From labelled examples to a library."""
