"""Who could take a shift."""
