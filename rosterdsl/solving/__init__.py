"""From a problem to a result: the engine's callers."""
