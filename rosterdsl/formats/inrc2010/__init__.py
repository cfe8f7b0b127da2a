"""The first international nurse rostering competition (2010)."""
