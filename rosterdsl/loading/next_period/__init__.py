"""Moves a ward on to its next period."""
