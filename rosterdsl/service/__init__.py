"""`rosterdsl api`: jobs over HTTP."""
