"""`beams/studs`: headed shear studs, after EN 1994-1-1 and Spremić (2014)."""
