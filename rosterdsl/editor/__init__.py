"""Help for whoever is writing rules. Only `server.py` knows the Language Server Protocol and needs pygls."""
