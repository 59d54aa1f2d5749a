"""Bending moments and shear forces in the stem, the toe, the heel and the key."""
