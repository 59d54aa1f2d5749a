"""The cross-section: its geometry and its plastic resistances (6.7.3.1, 6.7.3.2)."""
