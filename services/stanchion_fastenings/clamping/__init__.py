"""Clamping force, EN 13146-7."""
