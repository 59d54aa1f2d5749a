"""The engineering, by topic."""
