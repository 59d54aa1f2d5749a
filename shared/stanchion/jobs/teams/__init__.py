"""Teams: their keys, their signed-in browsers and their limits."""
