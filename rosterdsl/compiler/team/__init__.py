"""Rules that couple people, lowered to linear forms."""
