"""Gathers a problem from its files, whatever their formats. The folders write such files."""
