"""Readers, tracking, filtering, segmentation and recognisers."""
