"""The resistance of the ground to sliding and in bearing (EN 1997-1 6.5.3, Annex D)."""
