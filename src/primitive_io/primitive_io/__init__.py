"""Files in, `Motion` out: recordings, bags and labels. See docs/recordings.md."""
