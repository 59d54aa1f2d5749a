"""The repeated pressure on the earth, by Klomp's rule in 5.5.1. Pressures are in kPa and moduli in MPa."""

from dataclasses import replace

from stanchion.results import Check, is_within
from stanchion.working import Working
from stanchion_track.formation.method.requirements import BEARING, DEFAULT_E_DYN, HIGHEST_E_DYN_RATIO
from stanchion_track.formation.request.inputs import Pressure


def admissible_pressure(symbol: str, title: str, E_dyn: str, working: Working) -> float:
    """The pressure in kPa that the earth bears for N cycles, 5.5.1. `E_dyn` is the formula of its dynamic modulus."""
    return working.compute(symbol, title, f"6*{E_dyn}/(1 + 0.7*log10(N))", "kPa", BEARING)


def assess(pressure: Pressure | None, working: Working) -> tuple[float | None, list[Check]]:
    """The admissible pressure in kPa and its check. A pass that needs an E_dyn above 2.5 E_0 is out of scope."""
    if pressure is None:
        return None, []
    working.section("Pressure on the earth")
    working.given("sigma_Ed", "Pressure on the earth", pressure.sigma, "kPa")
    working.given("N", "Load cycles", pressure.N)
    if pressure.is_E_dyn_given:
        working.given("E_dyn", "Dynamic modulus of elasticity", pressure.E_dyn, "MPa")
    else:
        working.compute("E_dyn", "Dynamic modulus of elasticity", DEFAULT_E_DYN, "MPa", BEARING)
    sigma_adm = admissible_pressure("sigma_adm", "Admissible pressure", "E_dyn", working)
    checks = [Check.resistance("pressure", "Pressure on the earth", BEARING, pressure.sigma, sigma_adm, "kPa")]

    ratio = HIGHEST_E_DYN_RATIO
    title = f"Dynamic modulus, {ratio} E_0"
    scope = Check.scope("E_dyn", title, BEARING, working["E_dyn"], "MPa", high=ratio * working["E_0"])
    if checks[0].verdict == "pass" and scope.verdict != "pass":
        title = f"Admissible pressure with E_dyn = {ratio} E_0"
        sigma_cap = admissible_pressure("sigma_cap", title, f"{ratio}*E_0", working)
        if not is_within(pressure.sigma, 0, sigma_cap):
            reason = f"{scope.reason} With the modulus at that limit, the earth bears only {sigma_cap:.4g} kPa."
            checks.append(replace(scope, reason=reason))
    return sigma_adm, checks
