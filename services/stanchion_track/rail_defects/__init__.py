"""`track/rail-defects`: a screening for rolling contact fatigue, after Popović et al. (2011)."""
