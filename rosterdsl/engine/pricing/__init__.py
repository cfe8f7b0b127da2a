"""The cheapest line for each person at given prices."""
