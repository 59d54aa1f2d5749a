"""The simplified member check (6.7.3.3 to 6.7.3.7)."""
