"""The engineering of the frame calculations."""
