"""The second international nurse rostering competition (INRC-II)."""
