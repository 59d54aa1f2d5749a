"""Attenuation of impact loads, EN 13146-3."""
