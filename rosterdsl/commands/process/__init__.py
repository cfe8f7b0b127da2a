"""What only the command's own process may do to Python in order to start sooner."""
