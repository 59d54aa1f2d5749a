"""The rules of EN 1998-1 for spectra, pushovers and time histories."""
