"""Earth pressure on a wall and on its stem (EN 1997-1 9.5, 9.6; EN 1998-5 Annex E)."""
