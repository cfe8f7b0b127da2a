"""Checks on the model, shared by rule text, YAML, tables and benchmarks."""
