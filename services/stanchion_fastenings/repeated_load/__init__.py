"""The effect of repeated loading, EN 13146-4."""
