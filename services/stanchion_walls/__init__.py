"""Gravity and cantilever retaining walls to EN 1997-1:2004, after Papić et al. (2013)."""

from stanchion_walls import check, reliability, size

CALCULATIONS = (check.CALCULATION, size.CALCULATION, reliability.CALCULATION)
