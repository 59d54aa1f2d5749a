"""The figures of the frame calculations, from a stored input and result."""
