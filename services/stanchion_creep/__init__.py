"""Creep and shrinkage of concrete, and their effect on composite beams, after Partov and Kantchev (2017)."""

from stanchion_creep import beam, material, uncertainty

CALCULATIONS = (material.CALCULATION, beam.CALCULATION, uncertainty.CALCULATION)
