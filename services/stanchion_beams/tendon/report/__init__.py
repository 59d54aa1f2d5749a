"""The outputs, notes and figures."""
