"""What the readers and writers of the three benchmark suites share."""
