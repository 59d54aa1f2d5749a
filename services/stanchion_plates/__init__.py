"""Natural frequencies and mode shapes of assemblies of Mindlin plates, after Damnjanović et al. (2017)."""

from stanchion_plates import modes

CALCULATIONS = (modes.CALCULATION,)
