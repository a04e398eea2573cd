"""Discovery: a vocabulary from recordings that nobody labelled. See docs/discovery.md."""
