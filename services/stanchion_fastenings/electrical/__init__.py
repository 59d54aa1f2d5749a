"""Electrical resistance, EN 13146-5."""
