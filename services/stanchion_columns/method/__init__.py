"""The engineering of EN 1994-1-1:2004 6.7, by topic."""
