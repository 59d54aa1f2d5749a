"""Grading curves: characteristic sizes, the filter rules and the frost class. Sizes are in mm and shares in %."""

import math
from dataclasses import dataclass

import numpy as np

from stanchion.results import Array, Check, is_within
from stanchion.working import Working
from stanchion_track.formation.method.requirements import (
    FILTER,
    FILTER_RATIO,
    LEAST_UNIFORMITY,
    MOST_LAYER_FINES,
    TABLE_3,
)

FINES_SIZE = 0.063
SHARES = (10, 15, 60, 85)

_BETWEEN = "Between sieves, in log size"
_FROST = "ZTV E-StB"

Values = dict[str, float | None]


@dataclass(frozen=True)
class Grading:
    """By rising size. `skipped` counts the sieves that had no reading."""

    size: Array
    passing: Array
    skipped: int = 0


def record(grading: Grading, letter: str, working: Working) -> Values:
    """Writes the working with `letter` for a size, and returns the values. Nothing is extrapolated."""
    values = {f"d{share}_mm": _size_at(grading, share, f"{letter}_{share}", working) for share in SHARES}
    d_10, d_60, U = values["d10_mm"], values["d60_mm"], None
    if d_10 and d_60:
        U = working.step("U", "Uniformity coefficient", f"{letter}_60/{letter}_10", d_60 / d_10, "", FILTER)
    return values | {"U": U, "fines_percent": _fines(grading, working)}


def _size_at(grading: Grading, share: int, symbol: str, working: Working) -> float | None:
    """Where the curve is level at that share, its least size."""
    title, above = f"Size that {share} % pass", int(np.searchsorted(grading.passing, share))
    if above < len(grading.size) and grading.passing[above] == share:
        return working.given(symbol, title, float(grading.size[above]), "mm")
    if not 0 < above < len(grading.size):
        return None
    d_a, d_b, P_a, P_b = _around(grading, above)
    formula = f"{d_a:.12g}*({d_b:.12g}/{d_a:.12g})^(({share} - {P_a:.12g})/({P_b:.12g} - {P_a:.12g}))"
    size = d_a * math.pow(d_b / d_a, (share - P_a) / (P_b - P_a))
    return working.step(symbol, title, formula, size, "mm", _BETWEEN)


def _fines(grading: Grading, working: Working) -> float | None:
    title, above = f"Share finer than {FINES_SIZE} mm", int(np.searchsorted(grading.size, FINES_SIZE))
    if above < len(grading.size) and grading.size[above] == FINES_SIZE:
        return working.given("f", title, float(grading.passing[above]), "%")
    if not 0 < above < len(grading.size):
        return None
    d_a, d_b, P_a, P_b = _around(grading, above)
    formula = f"{P_a:.12g} + ({P_b:.12g} - {P_a:.12g})*ln({FINES_SIZE}/{d_a:.12g})/ln({d_b:.12g}/{d_a:.12g})"
    fines = P_a + (P_b - P_a) * math.log(FINES_SIZE / d_a) / math.log(d_b / d_a)
    return working.step("f", title, formula, fines, "%", _BETWEEN)


def _around(grading: Grading, above: int) -> list[float]:
    return [float(column[index]) for column in (grading.size, grading.passing) for index in (above - 1, above)]


def level_shares(grading: Grading) -> list[int]:
    """Those whose size is not one number, since several sieves pass just that share."""
    return [share for share in SHARES if np.count_nonzero(grading.passing == share) > 1]


def may_be_fractions(passing: Array) -> bool:
    return bool(0 < passing.max() <= 1)


def frost_class(earth: Values, is_fat_clay: bool, working: Working) -> str | None:
    """Of inorganic soil. An unknown U counts as the worst."""
    fines, U = earth["fines_percent"], earth["U"]
    if fines is None:
        return None
    formula = "5" if U is None else "15 - 10*(min(max(U, 6), 15) - 6)/(15 - 6)"
    limit = 5 if U is None else 15 - 10 * (min(max(U, 6), 15) - 6) / (15 - 6)
    working.step("f_F1", "Most fines of class F1" + " at an unknown U" * (U is None), formula, limit, "%", _FROST)
    if is_within(fines, 0, limit):
        return "F1"
    return "F2" if is_within(fines, 0, 15) or (is_fat_clay and not is_within(fines, 0, 40)) else "F3"


def layer_checks(grading: Grading, layer: Values, working: Working) -> list[Check]:
    """The layer's uniformity and fines. Where its curve is level at 10 %, the largest size there counts."""
    U = layer["U"]
    D_60 = layer["d60_mm"]
    if U and D_60 and (D_10 := _top_of_level(grading, 10, "D", working)):
        U = working.step("U_min", "Least uniformity coefficient", "D_60/D_10_max", D_60 / D_10, "", FILTER)
    fines = layer["fines_percent"]
    return [
        _check("uniformity", "Uniformity of the layer", FILTER, LEAST_UNIFORMITY, U, "", "10 and 60 %"),
        _check("layer_fines", "Fines in the layer", TABLE_3, fines, MOST_LAYER_FINES, "%", f"{FINES_SIZE} mm"),
    ]


def drainage_check(of_earth: Grading, earth: Values, layer: Values, working: Working) -> Check:
    """Terzaghi's D_15 ≥ 4 d_15. Where the earth's curve is level at 15 %, the largest size there counts."""
    level = _top_of_level(of_earth, 15, "d", working)
    symbol = "d_15_max" if level else "d_15"
    least = _filter_bound("D_min", "Least D_15 that drains the earth", symbol, level or earth["d15_mm"], working)
    return _check("drainage", "Drainage: D_15 ≥ 4 d_15", FILTER, least, layer["d15_mm"], "mm", "15 % in both curves")


def retention_check(of_layer: Grading, earth: Values, layer: Values, working: Working) -> Check:
    """Terzaghi's D_15 ≤ 4 d_85. Where the layer's curve is level at 15 %, the largest size there counts."""
    D_15 = _top_of_level(of_layer, 15, "D", working) or layer["d15_mm"]
    most = _filter_bound("D_max", "Largest D_15 that holds the earth back", "d_85", earth["d85_mm"], working)
    needed = "15 % in the layer and 85 % in the earth"
    return _check("retention", "Retention: D_15 ≤ 4 d_85", FILTER, D_15, most, "mm", needed)


def _filter_bound(symbol: str, title: str, of: str, size: float | None, working: Working) -> float | None:
    """Four times a `size` of the earth, whose symbol is `of`."""
    return size and working.step(symbol, title, f"{FILTER_RATIO}*{of}", FILTER_RATIO * size, "mm", FILTER)


def _top_of_level(grading: Grading, share: int, letter: str, working: Working) -> float | None:
    """The largest of several sieves that pass exactly this share. None if the curve is not level there."""
    if share not in level_shares(grading):
        return None
    size = float(grading.size[grading.passing == share].max())
    return working.given(f"{letter}_{share}_max", f"Largest size that {share} % pass", size, "mm")


def _check(
    id: str, title: str, clause: str, demand: float | None, capacity: float | None, unit: str, needed: str
) -> Check:
    if demand is None or capacity is None:
        return Check.condition(id, title, clause, f"The sieves must reach {needed}; nothing is extrapolated.")
    return Check.resistance(id, title, clause, demand, capacity, unit)
