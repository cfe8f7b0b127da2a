"""The master for a rotation: a whole-number flow round one week of the line graph."""
