"""Benchmark files, tables and rosters, to and from the model."""
