"""Stored jobs: how they are written, read and removed."""
