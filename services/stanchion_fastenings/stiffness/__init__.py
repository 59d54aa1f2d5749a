"""Static and dynamic stiffness, EN 13146-9."""
