"""Why somebody has an entry."""
