"""Measurements of rosterdsl, and of OR-Tools CP-SAT beside it."""
