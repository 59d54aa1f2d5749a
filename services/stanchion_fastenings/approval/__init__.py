"""The assessment of a fastening system, EN 13481."""
