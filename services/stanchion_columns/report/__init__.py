"""What a result shows: checks, values, notes, figures and corrections."""
