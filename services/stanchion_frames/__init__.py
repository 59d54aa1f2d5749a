"""Non-linear steel frames, after Jovanović et al. (2017), Tarić et al. (2011), and Ćosić and Brčić (2013)."""

from stanchion_frames import history, modal, pushover, spectrum, static, surface

CALCULATIONS = tuple(module.CALCULATION for module in (static, modal, pushover, surface, history, spectrum))
