"""What a result shows: outputs, notes, warnings and figures."""
