"""The schemas of the request, and the frozen input."""
