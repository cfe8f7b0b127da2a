"""Rules about one person, lowered to day rules and machines."""
