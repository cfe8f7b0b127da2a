"""A bound on a measure. `lowering.py` chooses among the other modules."""
