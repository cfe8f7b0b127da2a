"""A problem as a compact integer programme, for any solver."""
