"""The fields of the requests."""
