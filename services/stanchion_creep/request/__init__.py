"""The fields of the requests, and the frozen inputs that they become."""
