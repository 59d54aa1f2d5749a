"""The repeated pressure on the earth, by Klomp's rule. Pressures are in kPa and moduli in MPa."""

import math
from dataclasses import replace

from stanchion.results import Check, is_within
from stanchion.working import Working
from stanchion_track.formation.method.requirements import BEARING, E_DYN_RATIOS
from stanchion_track.formation.request.inputs import Pressure


def admissible(pressure: Pressure, working: Working) -> float:
    """The pressure that the earth bears for N cycles."""
    working.section("Pressure on the earth")
    working.given("N", "Load cycles", pressure.N)
    title = "Dynamic modulus of elasticity"
    if pressure.is_E_dyn_given:
        working.given("E_dyn", title, pressure.E_dyn, "MPa")
    else:
        working.step("E_dyn", title, f"{E_DYN_RATIOS[0]}*E_0", pressure.E_dyn, "MPa", BEARING)
    return admissible_for(pressure.E_dyn, "E_dyn", pressure.N, "sigma_adm", "Admissible pressure", working)


def admissible_for(E_dyn: float, formula: str, N: float, symbol: str, title: str, working: Working) -> float:
    """The admissible pressure for a dynamic modulus, for which `formula` stands in the working."""
    sigma_adm = 6 * E_dyn / (1 + 0.7 * math.log10(N))
    return working.step(symbol, title, f"6*{formula}/(1 + 0.7*log10(N))", sigma_adm, "kPa", BEARING)


def checks(pressure: Pressure, sigma_adm: float, E_0: float, working: Working) -> list[Check]:
    """The check of the pressure. A limit of scope follows if it holds only by an E_dyn above the published range."""
    check = Check.resistance("pressure", "Pressure on the earth", BEARING, pressure.sigma, sigma_adm, "kPa")
    ratio = E_DYN_RATIOS[1]
    scope = Check.scope("E_dyn", f"Dynamic modulus, {ratio} E_0", BEARING, pressure.E_dyn, "MPa", high=ratio * E_0)
    if check.verdict != "pass" or scope.verdict == "pass":
        return [check]
    title = f"Admissible pressure with E_dyn = {ratio} E_0"
    capped = admissible_for(ratio * E_0, f"{ratio}*E_0", pressure.N, "sigma_cap", title, working)
    if is_within(pressure.sigma, 0, capped):
        return [check]
    reason = f"{scope.reason} With the modulus at that limit, the earth bears only {capped:.4g} kPa."
    return [check, replace(scope, reason=reason)]
