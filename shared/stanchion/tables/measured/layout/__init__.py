"""Finds the headers, the rows of data and the specimens among the rows of a text file or a sheet."""
