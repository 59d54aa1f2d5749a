"""Whether the design modulus agrees with what else the request says of the earth. This is Stanchion's own rule.

Table 5 sorts soils by their share of grains under 0.1 mm, which is at least their fines. The fines, or a fat clay, can
therefore show that the earth is softer in the thaw than its named soil, or that a soil should have been named. A
hydrological case with neither a soil nor fines leaves every soil of the table possible, so the softest counts.
"""

import math

from stanchion.results import Check, is_within
from stanchion.working import TABULATED, Working
from stanchion_track.formation.method.earth_pressure import admissible_pressure
from stanchion_track.formation.method.requirements import HIGHEST_E_DYN_RATIO, LOWEST_E_DYN_RATIO, TABLE_5, THAW_MODULI
from stanchion_track.formation.method.thickness import top_modulus
from stanchion_track.formation.request.inputs import Earth, Formation

_LEAST_FINES = 10
_MOST_FINES = {"sand": 20, "mixed": 30}


def checks(formation: Formation, fines: float | None, earlier: list[Check], working: Working) -> list[Check]:
    """An `incomplete` check if the thickness or the pressure passes, but would fail on the softer soil.

    `fines` is the earth's share finer than 0.063 mm, in %.
    """
    earth = formation.earth
    passed = {check.id for check in earlier if check.verdict == "pass"}
    soil = _indicated_soil(earth, fines)
    if soil is None or not {"thickness", "pressure"}.intersection(passed):
        return []
    E_soft = THAW_MODULI[soil][earth.hydrology - 1]
    if E_soft >= earth.E_0:
        return []
    working.section("The softer soil that the earth may be")
    title = f"Modulus in the thaw of {soil}, hydrological case {earth.hydrology}"
    working.step("E_soft", title, TABULATED, E_soft, "MPa", TABLE_5)
    failing = []
    if "thickness" in passed and not is_within(
        top_modulus("E_top_soft", working, E_0="E_soft"), working["E_req"], math.inf
    ):
        failing.append("the thickness")
    if "pressure" in passed and not _bears_the_pressure(formation, working):
        failing.append("the pressure")
    if not failing:
        return []
    consequence = f"With that modulus, {' and '.join(failing)} would fail."
    if fines is None and not earth.is_fat_clay:
        reason = (
            f"earth.hydrology is given without a soil. In that hydrological case, a soil may have only {E_soft:g} MPa "
            f"in the thaw. {consequence} Give earth.soil, or a grading that shows under {_LEAST_FINES} % of fines."
        )
    else:
        evidence = "is a fat clay" if earth.is_fat_clay else f"has {fines:.3g} % of fines"
        reason = (
            f"The earth {evidence}, which indicates the soil {soil} with {E_soft:g} MPa in the thaw. {consequence} "
            "Give the soil and the hydrology that match the earth."
        )
    return [Check.condition("thaw_modulus", "Modulus of the earth in the thaw", TABLE_5, reason)]


def _indicated_soil(earth: Earth, fines: float | None) -> str | None:
    """The row of Table 5 that the earth may belong to. Gravel counts only if the request names it."""
    if earth.is_fat_clay or (earth.is_hydrology_stated and earth.soil is None and fines is None):
        return "very_plastic"
    if fines is None or not is_within(fines, _LEAST_FINES, math.inf):
        return None
    soil = next((name for name, most in _MOST_FINES.items() if is_within(fines, 0, most)), "mixed_fine")
    return "gravel" if soil == "sand" and earth.soil == "gravel" else soil


def _bears_the_pressure(formation: Formation, working: Working) -> bool:
    """The default E_dyn falls with the static modulus. Any other counts up to the top of the published range."""
    E_dyn = f"min(E_dyn, {LOWEST_E_DYN_RATIO if formation.has_default_E_dyn else HIGHEST_E_DYN_RATIO}*E_soft)"
    sigma_adm = admissible_pressure("sigma_soft", "Admissible pressure on that soil", E_dyn, working)
    return bool(is_within(working["sigma_Ed"], 0, sigma_adm))
