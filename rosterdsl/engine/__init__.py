"""Branch-and-price and its heuristics, on arrays alone."""
