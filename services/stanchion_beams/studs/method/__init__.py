"""The resistance of studs, and the limits of its rules."""
