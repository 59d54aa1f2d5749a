"""The schemas of the frame requests, and the frozen inputs that they give."""
