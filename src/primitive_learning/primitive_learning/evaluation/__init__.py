"""Scoring recognition against labels, and pictures of the scores."""
