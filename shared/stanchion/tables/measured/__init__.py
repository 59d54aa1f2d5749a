"""Measured tables: the records that testing machines and loggers write."""
