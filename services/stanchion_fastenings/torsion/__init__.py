"""Torsional resistance, EN 13146-2."""
