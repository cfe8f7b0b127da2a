"""A manager's questions about a roster. Each answer gives its `sentences()` and its `json()`."""
