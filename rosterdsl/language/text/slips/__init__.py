"""The usual slips of people who do not program, and what they meant to write."""
