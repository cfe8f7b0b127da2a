"""How many more people are needed."""
