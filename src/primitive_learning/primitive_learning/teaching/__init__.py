"""Teaching a running system: lessons, and where their results are stored."""
