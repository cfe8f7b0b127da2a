"""Measures that add up, as what each day gives: to a limit, a comparison or a team rule."""
