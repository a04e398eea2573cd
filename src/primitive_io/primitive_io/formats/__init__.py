"""One reader for each motion-capture format that is no table and no bag."""
