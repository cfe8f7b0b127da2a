"""Rosters whose last day is followed by their first, compiled and scored by way of ordinary ones."""
