"""Grading curves: characteristic sizes, the filter rules and the frost class. Sizes are in mm and shares in %.

In the working, d is a size of the earth and D is a size of the layer. Nothing is extrapolated beyond the sieves.
"""

import numpy as np

from stanchion.results import Check, is_within
from stanchion.working import TABULATED, Working
from stanchion_track.formation.method.requirements import FILTER, FILTER_RATIO, TABLE_3, ZTV
from stanchion_track.formation.request.inputs import Formation, Grading

FINES_SIZE = 0.063
SHARES = (10, 15, 60, 85)

_LEAST_UNIFORMITY = 15.0
_MOST_LAYER_FINES = 5.0
_INTERPOLATED = "Interpolated in log size"

Values = dict[str, float | None]


def characteristic_values(name: str, grading: Grading | None, working: Working) -> Values:
    """The sizes in mm, the uniformity coefficient (5.5.2) and the fines in % of the earth or the layer."""
    if grading is None:
        return {}
    working.section(f"Grading of the {name}")
    d = "d" if name == "earth" else "D"
    values = {f"d{share}_mm": _size_at(grading, share, f"{d}_{share}", working) for share in SHARES}
    values["U"] = None
    if values["d10_mm"] and values["d60_mm"]:
        values["U"] = working.compute("U", "Uniformity coefficient", f"{d}_60/{d}_10", "", FILTER)
    return values | {"fines_percent": _fines(grading, working)}


def _size_at(grading: Grading, share: int, symbol: str, working: Working) -> float | None:
    """Where the curve is level at that share, this is the least size."""
    title = f"Size that {share} % pass"
    above = int(np.searchsorted(grading.passing, share))
    if above < len(grading.size) and grading.passing[above] == share:
        return working.given(symbol, title, float(grading.size[above]), "mm")
    if not 0 < above < len(grading.size):
        return None
    _record_sieves(grading, above, working)
    return working.compute(symbol, title, f"d_a*(d_b/d_a)^(({share} - P_a)/(P_b - P_a))", "mm", _INTERPOLATED)


def _fines(grading: Grading, working: Working) -> float | None:
    title = f"Share finer than {FINES_SIZE} mm"
    above = int(np.searchsorted(grading.size, FINES_SIZE))
    if above < len(grading.size) and grading.size[above] == FINES_SIZE:
        return working.given("f", title, float(grading.passing[above]), "%")
    if not 0 < above < len(grading.size):
        return None
    _record_sieves(grading, above, working)
    working.step("d_f", "Largest size of the fines", TABULATED, FINES_SIZE, "mm", TABLE_3)
    return working.compute("f", title, "P_a + (P_b - P_a)*ln(d_f/d_a)/ln(d_b/d_a)", "%", _INTERPOLATED)


def _record_sieves(grading: Grading, above: int, working: Working) -> None:
    for subscript, side, index in (("a", "finer", above - 1), ("b", "coarser", above)):
        working.given(f"d_{subscript}", f"Size of the {side} sieve", float(grading.size[index]), "mm")
        working.given(f"P_{subscript}", f"Passing the {side} sieve", float(grading.passing[index]), "%")


def frost_class(earth: Values, is_fat_clay: bool, working: Working) -> str | None:
    """The frost class F1, F2 or F3 of inorganic earth, ZTV E-StB. An unknown U takes the strictest limit."""
    fines = earth.get("fines_percent")
    if fines is None:
        return None
    if earth["U"] is None:
        limit = working.step("f_F1", "Most fines of class F1 at an unknown U", TABULATED, 5.0, "%", ZTV)
    else:
        limit = working.compute("f_F1", "Most fines of class F1", "15 - 10*(min(max(U, 6), 15) - 6)/(15 - 6)", "%", ZTV)
    if is_within(fines, 0, limit):
        return "F1"
    return "F2" if is_within(fines, 0, 15) or (is_fat_clay and not is_within(fines, 0, 40)) else "F3"


def checks(formation: Formation, earth: Values, layer: Values, working: Working) -> list[Check]:
    """The layer's uniformity (5.5.2), its fines (Table 3), and Terzaghi's filter rules (5.5.2).

    Where a curve is level, the unfavourable size counts. A separating geosynthetic replaces the rule of retention.
    """
    of_earth = formation.earth.grading
    of_layer = formation.layer.grading
    if of_layer is None:
        return []
    U = layer["U"]
    if U and _largest_level_size(of_layer, 10, "D", working):
        U = working.compute("U_min", "Least uniformity coefficient", "D_60/D_10_max", "", FILTER)
    fines = layer["fines_percent"]
    found = [
        _check("uniformity", "Uniformity of the layer", FILTER, _LEAST_UNIFORMITY, U, "", "10 and 60 %"),
        _check("layer_fines", "Fines in the layer", TABLE_3, fines, _MOST_LAYER_FINES, "%", f"{FINES_SIZE} mm"),
    ]
    if of_earth:
        working.section("Filter rules")
        found.append(drainage(of_earth, earth, layer, working))
        if not (formation.geosynthetic and formation.geosynthetic.separates):
            found.append(retention(of_layer, earth, layer, working))
    return found


def drainage(of_earth: Grading, earth: Values, layer: Values, working: Working) -> Check:
    """Terzaghi's rule D_15 ≥ 4 d_15, 5.5.2: the layer drains the earth."""
    d_15 = "d_15_max" if _largest_level_size(of_earth, 15, "d", working) else "d_15"
    D_min = None
    if earth["d15_mm"]:
        D_min = working.compute("D_min", "Least D_15 that drains the earth", f"{FILTER_RATIO}*{d_15}", "mm", FILTER)
    return _check("drainage", "Drainage: D_15 ≥ 4 d_15", FILTER, D_min, layer["d15_mm"], "mm", "15 % in both curves")


def retention(of_layer: Grading, earth: Values, layer: Values, working: Working) -> Check:
    """Terzaghi's rule D_15 ≤ 4 d_85, 5.5.2: the earth cannot enter the layer."""
    D_15 = _largest_level_size(of_layer, 15, "D", working) or layer["d15_mm"]
    D_max = None
    if earth["d85_mm"]:
        D_max = working.compute("D_max", "Largest D_15 that retains the earth", f"{FILTER_RATIO}*d_85", "mm", FILTER)
    needed = "15 % in the layer and 85 % in the earth"
    return _check("retention", "Retention: D_15 ≤ 4 d_85", FILTER, D_15, D_max, "mm", needed)


def _largest_level_size(grading: Grading, share: int, letter: str, working: Working) -> float | None:
    """The largest of several sieves that pass exactly this share. It is None if the curve is not level there."""
    if not grading.is_level_at(share):
        return None
    size = float(grading.size[grading.passing == share].max())
    return working.given(f"{letter}_{share}_max", f"Largest size that {share} % pass", size, "mm")


def _check(
    id: str, title: str, clause: str, demand: float | None, capacity: float | None, unit: str, needed: str
) -> Check:
    if demand is None or capacity is None:
        return Check.condition(id, title, clause, f"The sieves must reach {needed}. A curve is never extrapolated.")
    return Check.resistance(id, title, clause, demand, capacity, unit)
