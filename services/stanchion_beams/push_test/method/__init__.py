"""The reading of the records, their faults, and the evaluation of the series."""
