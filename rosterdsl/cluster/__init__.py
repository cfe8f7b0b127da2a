"""Many problems at once, or one problem on many machines."""
