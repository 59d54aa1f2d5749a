"""Composite steel and concrete columns by the simplified method of EN 1994-1-1:2004 6.7.3."""

from stanchion_columns import check, interaction, size

CALCULATIONS = (check.CALCULATION, interaction.CALCULATION, size.CALCULATION)
