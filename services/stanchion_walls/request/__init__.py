"""The requests: their schemas, and the frozen inputs that they give."""
