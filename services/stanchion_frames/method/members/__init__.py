"""Checks of single members for what the fibre model cannot show, in mm, MPa, kN and kNm.

Each check has a module with the same parts. `constants` gives what depends on the member alone. `usage` takes those and
a `Demand`, as numbers or as arrays, and gives a number that is larger for a worse case. `check` records one case and
judges it.
"""
