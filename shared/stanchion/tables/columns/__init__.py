"""Headers and units, and the matching of a file's columns with those that a calculation wants."""
