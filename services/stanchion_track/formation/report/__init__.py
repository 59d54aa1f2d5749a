"""The outputs, notes, figures and corrections."""
