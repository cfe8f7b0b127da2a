"""The page of `rosterdsl serve`: `store/` holds a bundle, `actions/` change it, `views/` show it."""
