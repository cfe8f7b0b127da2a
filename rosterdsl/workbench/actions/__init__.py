"""What a manager can do to a month, each by the functions that the commands use."""
