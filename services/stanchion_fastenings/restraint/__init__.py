"""Longitudinal rail restraint, EN 13146-1."""
