"""The requests of the frame calculations, and what they are frozen to."""
