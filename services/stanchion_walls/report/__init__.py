"""What a result shows: checks, values, tables, warnings, the order of the working, and figures."""
