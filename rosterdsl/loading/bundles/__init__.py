"""Writes the files of bundles: a first one, one from a problem, and the marks of a grid."""
