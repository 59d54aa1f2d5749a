"""Stored results as documents. Nothing here computes."""
