"""Rules to closures and linear forms."""
