"""Checks of single members for the failures that the fibre model cannot show, in mm, MPa, kN and kNm.

Each check has a module with the same parts:

- `DEMAND` names the values that the analysis gives to the check, with their titles and units.
- `constants` computes what depends on the member alone. A flag among these constants is 1 or 0.
- `usage` computes a number that is larger for a worse case. The solver calls it with arrays, for all members at once.
- `check` records the case that governs, with the same formulas, and judges it.
"""
