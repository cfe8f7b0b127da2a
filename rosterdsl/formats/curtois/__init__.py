"""The shift scheduling benchmark of Curtois and Qu."""
