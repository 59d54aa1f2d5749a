"""What a result shows: outputs, notes, warnings, figures and corrections."""
