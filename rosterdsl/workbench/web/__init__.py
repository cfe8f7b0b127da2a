"""The server, its guards and its routes."""
