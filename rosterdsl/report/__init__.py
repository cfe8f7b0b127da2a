"""Scores, and the views of a scored roster."""
