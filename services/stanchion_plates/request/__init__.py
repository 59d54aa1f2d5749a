"""The fields of the request, and the frozen input that it becomes."""
