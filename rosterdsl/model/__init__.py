"""The problem, its rules and its rosters, as frozen values."""
