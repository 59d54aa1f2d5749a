"""The static plate load test, after DIN 18134. Stress is in MPa and settlement in mm, both positive downwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stanchion.evidence import Doubt
from stanchion.results import Array, cells, is_within
from stanchion.working import SOLVED, Working

Rows = NDArray[np.intp]

CLAUSE = "DIN 18134"
MOST_MODULUS = 10_000.0

WAVER = 0.02
"""A load that turns back by no more than this share of the largest has wavered, and made no peak or trough."""

MOST_STAGES = 20
"""A loading with more readings than this comes from a logger."""

_HIGHEST_PEAK = 0.8

# These are shares of the first loading's peak.
_SEATING_SHARE = 0.03
_HIGHEST_TROUGH = 0.2
_SECOND_PEAKS = (0.75, 1.1)


class BadRecord(ValueError):
    """The record gives no modulus. The message says why."""


@dataclass(frozen=True)
class Loading:
    """`rows` index the test's readings, and `a` are the factors of s = a_0 + a_1 σ + a_2 σ²."""

    rows: Any
    a: tuple[float, ...]
    E_v: float


@dataclass(frozen=True)
class PlateTest:
    """The readings that count, up to the end of the second loading. `force` is in kN, if the record had no stress.

    `is_cut_short` if a slight dip ends the second loading, and the load then goes on rising. `rows` are the
    readings' places in the record, from 0, and `outliers` name the false readings that were left out.
    """

    D: float
    stress: Array
    settlement: Array
    force: Array | None
    first: Loading
    second: Loading
    has_wavered: bool
    is_cut_short: bool
    rows: Rows
    outliers: Sequence[Doubt] = ()

    @property
    def sigma_max(self) -> float:
        return float(self.stress[self.first.rows[-1]])

    @property
    def ratio(self) -> float:
        """E_v2/E_v1. Loose material has a high ratio, because the first loading compacts it."""
        return self.second.E_v / self.first.E_v


def stress_under(force: Array, D: float) -> Array:
    return 1000 * force / (math.pi * D**2 / 4)


def evaluate(D: float, stress: Array, settlement: Array, force: Array | None = None) -> PlateTest:
    """Raises `BadRecord`."""
    kept, has_wavered = _stages(stress)
    ends = [*_turns(stress[kept]), *[len(kept) - 1] * 3]
    peak, trough, end = ends[:3]
    if len(kept) > 1 and stress[kept[1]] < stress[kept[0]]:
        raise BadRecord("The load falls from the first reading on. Give the readings in the order of time.")
    if trough == end:
        raise BadRecord("The record has no second loading, which E_v2 needs: load, unload and load again.")
    is_cut_short, kept = _rises_on(stress[kept[end:]], WAVER * stress.max()), kept[: end + 1]
    stress, settlement = stress[kept], settlement[kept]
    first, second = (
        _loading(name, rows, stress, settlement, D, float(stress[peak]))
        for name, rows in (("first", np.flatnonzero(settlement[: peak + 1])), ("second", np.arange(trough, end + 1)))
    )
    if first.rows[-1] != peak:
        raise BadRecord("The settlement is zero at the first loading's peak.")
    force = None if force is None else force[kept]
    return PlateTest(D, stress, settlement, force, first, second, has_wavered, is_cut_short, kept)


def _rises_on(load: Array, band: float) -> bool:
    """Whether it first leaves the band around its first value upwards."""
    change = load - load[0]
    return bool(change[(np.abs(change) > band).argmax()] > band)


def _turns(load: Array) -> Any:
    """Where it turns, of a load with no two equal neighbours."""
    return np.flatnonzero(np.diff(np.sign(np.diff(load)))) + 1


def _stages(stress: Array) -> tuple[Any, bool]:
    """Of equal consecutive loads, the last. In a record that wavers, loads within that wavering count as equal."""
    kept = np.flatnonzero(np.diff(stress, append=np.inf))
    load, band = stress[kept], WAVER * stress.max()
    swings = np.abs(np.diff(load[[0, *_turns(load), -1]]))
    # The two loadings and the unloading between them. What follows is not used, so it may waver.
    if swings[:3].min() > band:
        return kept, False
    steady = [kept[-1]]
    for index in kept[::-1]:
        if abs(stress[index] - stress[steady[-1]]) > band:
            steady.append(index)
    return np.array(steady[::-1]), True


def _loading(name: str, rows: Any, stress: Array, settlement: Array, D: float, sigma_max: float) -> Loading:
    """`sigma_max` is the first loading's, for both."""
    if len(rows) < 3:
        raise BadRecord(f"The {name} loading has {len(rows)} loads that count, and its parabola needs at least 3.")
    powers = np.vander(stress[rows], 3, increasing=True)
    a = tuple(map(float, np.linalg.lstsq(powers, settlement[rows])[0]))
    slope = a[1] + a[2] * sigma_max
    if slope < 0.75 * D / MOST_MODULUS:
        raise BadRecord(
            f"The {name} loading gives no modulus from 0 to {MOST_MODULUS:,.0f} MPa. The settlement must grow with "
            "the load: check its sign and unit."
        )
    return Loading(rows, a, 0.75 * D / slope)


def record(test: PlateTest, working: Working) -> dict[str, float]:
    """Writes the working, and returns the test's values."""
    working.given("D", "Diameter of the plate", test.D, "mm")
    peak = "Peak of the first loading"
    if test.force is None:
        working.given("sigma_max", peak, test.sigma_max, "MPa")
    else:
        working.given("F_max", peak, test.force[test.first.rows[-1]], "kN")
        working.step("sigma_max", "Stress at that peak", "1000*F_max/(pi*D^2/4)", test.sigma_max, "MPa", CLAUSE)
    for number, (name, loading) in enumerate((("first", test.first), ("second", test.second)), 1):
        how, last = f"Least squares on {len(loading.rows)} readings", loading.rows[-1]
        terms = ("Constant", "mm"), ("Linear term", "mm/MPa"), ("Square term", "mm/MPa²")
        for power, (title, unit) in enumerate(terms):
            working.step(f"a_{power}", f"{title}, {name} loading", SOLVED, loading.a[power], unit, how)
        sigma = f"{test.stress[last]:.12g}"
        fit, reading = fitted(loading, test.stress[last]), f"The reading is {test.settlement[last]:.4g} mm"
        working.step("s", "The fit at its last load", f"a_0 + a_1*{sigma} + a_2*{sigma}^2", fit, "mm", reading)
        formula = "0.75*D/(a_1 + a_2*sigma_max)"
        working.step(f"E_v{number}", f"Modulus of the {name} loading", formula, loading.E_v, "MPa", CLAUSE)
    ratio = working.step("r_v", "Ratio of the moduli", "E_v2/E_v1", test.ratio, "", CLAUSE)
    return {"E_v1_MPa": test.first.E_v, "E_v2_MPa": test.second.E_v, "E_v_ratio": ratio}


def fitted(loading: Loading, stress: Any) -> Any:
    return np.polynomial.polynomial.polyval(stress, loading.a)


def table(test: PlateTest) -> dict[str, Any]:
    branch, fit = np.full(len(test.stress), "unloading", object), np.full(len(test.stress), np.nan)
    branch[: test.first.rows[-1]] = "seating"
    for name, loading in (("first", test.first), ("second", test.second)):
        branch[loading.rows], fit[loading.rows] = name, fitted(loading, test.stress[loading.rows])
    return {"branch": branch, "stress_MPa": test.stress, "settlement_mm": test.settlement, "fitted_mm": cells(fit)}


def E_v1_without_seating(test: PlateTest) -> float | None:
    """E_v1 in MPa without the seating load's reading. None if that reading is not fitted, or cannot be spared."""
    rows = test.first.rows
    if not _fits_seating_load(test):
        return None
    try:
        return _loading("first", rows[1:], test.stress, test.settlement, test.D, test.sigma_max).E_v
    except BadRecord:
        return None


def _fits_seating_load(test: PlateTest) -> bool:
    return bool(test.stress[test.first.rows[0]] < _SEATING_SHARE * test.sigma_max)


def departures(test: PlateTest) -> list[str]:
    """Where the test departs so far from the standard procedure that its moduli prove nothing."""
    found = []
    start, *_, end = test.stress[test.second.rows] / test.sigma_max
    if not is_within(test.sigma_max, 0, _HIGHEST_PEAK):
        found.append(
            f"Its peak of {test.sigma_max:.3g} MPa is far above the usual 0.5: check the load's column and unit."
        )
    if not is_within(start, -math.inf, _HIGHEST_TROUGH):
        found.append(f"It unloads only to {100 * start:.0f} % of the first peak, and E_v2 needs a full unloading.")
    if not is_within(end, *_SECOND_PEAKS):
        found.append(f"The second loading ends at {100 * end:.0f} % of the first peak, for which E_v2 is worked out.")
    return found


def doubts(test: PlateTest) -> list[str]:
    """Where the record is unlike a test in stages, with one full unloading."""
    found = []
    if test.has_wavered:
        found.append(f"The load wavers, so loads within {100 * WAVER:g} % of the largest were taken as equal.")
    if test.is_cut_short:
        found.append("A slight dip of the load ends the second loading, and the higher loads after it are not used.")
    if (count := max(len(test.first.rows), len(test.second.rows))) > MOST_STAGES:
        found.append(f"A loading has {count} readings, and all were fitted. The test wants each stage's last alone.")
    found += departures(test)
    if _fits_seating_load(test):
        found.append("The seating load has a settlement other than zero, so it is fitted. That bears on E_v1 alone.")
    return found
