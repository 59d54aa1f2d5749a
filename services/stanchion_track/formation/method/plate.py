"""The static plate load test, after DIN 18134. Stress is in MPa and settlement in mm, both positive downwards."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stanchion.evidence import Finding
from stanchion.formulas import evaluate
from stanchion.results import Array, is_within
from stanchion.working import SOLVED, Working

Rows = NDArray[np.intp]

CLAUSE = "DIN 18134"
STRESS = "1000*F_max/(pi*D^2/4)"
MODULUS = "0.75*D/(a_1 + a_2*sigma_max)"
SETTLEMENT = "a_0 + a_1*sigma + a_2*sigma^2"
MOST_MODULUS = 10_000.0

FLUCTUATION = 0.02
"""A reversal of the load by at most this share of the largest load is no peak and no trough."""

MOST_STAGES = 20
"""A loading with more readings than this comes from a logger."""

_HIGHEST_PEAK_MPA = 0.8

# These are shares of the first loading's peak.
_SEATING_SHARE = 0.03
_HIGHEST_TROUGH = 0.2
_SECOND_PEAKS = (0.75, 1.1)


class BadRecord(ValueError):
    """The record gives no modulus. The message says why."""


@dataclass(frozen=True)
class Loading:
    """A fitted loading: its `rows` in the test, the factors a_0 to a_2 of its parabola, and its modulus in MPa."""

    rows: Rows
    factors: dict[str, float]
    E_v: float


@dataclass(frozen=True)
class PlateTest:
    """The readings that count, up to the end of the second loading. `force` is in kN, if the record had no stress.

    `is_cut_short` is true if a slight dip ends the second loading, and the load then rises further. `rows` are the
    readings' places in the record, from 0. `outliers` name the false readings that were left out.
    """

    D: float
    stress: Array
    settlement: Array
    force: Array | None
    first: Loading
    second: Loading
    fluctuates: bool
    is_cut_short: bool
    rows: Rows
    outliers: Sequence[Finding] = ()

    @property
    def sigma_max(self) -> float:
        """The peak stress of the first loading, in MPa."""
        return float(self.stress[self.first.rows[-1]])

    @property
    def ratio(self) -> float:
        """E_v2/E_v1. Loose material has a high ratio, because the first loading compacts it."""
        return self.second.E_v / self.first.E_v

    @property
    def fits_seating_load(self) -> bool:
        """Whether the reading at the seating load has a settlement, and is therefore fitted."""
        return bool(self.stress[self.first.rows[0]] < _SEATING_SHARE * self.sigma_max)


def from_readings(D: float, stress: Array, settlement: Array, force: Array | None) -> PlateTest:
    """Finds the two loadings under a plate of diameter D in mm, and fits each. Raises `BadRecord`."""
    rows, fluctuates = _stages(stress)
    last = len(rows) - 1
    peak, trough, end, *_ = [*_turning_points(stress[rows]), last, last, last]
    if last and stress[rows[1]] < stress[rows[0]]:
        raise BadRecord("The load falls from the first reading on. Give the readings in the order of time.")
    if trough == end:
        raise BadRecord("The record has no second loading, which E_v2 needs: load, unload and load again.")
    is_cut_short = _rises_further(stress[rows[end:]], FLUCTUATION * stress.max())
    rows = rows[: end + 1]
    stress = stress[rows]
    settlement = settlement[rows]
    sigma_max = float(stress[peak])
    first = _fit("first", np.flatnonzero(settlement[: peak + 1]), stress, settlement, D, sigma_max)
    second = _fit("second", np.arange(trough, end + 1), stress, settlement, D, sigma_max)
    if first.rows[-1] != peak:
        raise BadRecord("The settlement is zero at the first loading's peak.")
    force = None if force is None else force[rows]
    return PlateTest(D, stress, settlement, force, first, second, fluctuates, is_cut_short, rows)


def _rises_further(load: Array, band: float) -> bool:
    """Whether the load first leaves the band around its first value upwards."""
    change = load - load[0]
    first_outside = (np.abs(change) > band).argmax()
    return bool(change[first_outside] > band)


def _turning_points(load: Array) -> Rows:
    """The rows of the peaks and troughs of a load that has no two equal neighbours."""
    return np.flatnonzero(np.diff(np.sign(np.diff(load)))) + 1


def _stages(stress: Array) -> tuple[Rows, bool]:
    """The last row of each stage of equal loads, and whether the load fluctuates within its stages."""
    rows = np.flatnonzero(np.diff(stress, append=np.inf))
    load = stress[rows]
    band = FLUCTUATION * stress.max()
    swings = np.abs(np.diff(load[[0, *_turning_points(load), -1]]))
    # Only the two loadings and the unloading between them are used, so the load may fluctuate after them.
    if swings[:3].min() > band:
        return rows, False
    stages = [rows[-1]]
    for row in reversed(rows):
        if abs(stress[row] - stress[stages[-1]]) > band:
            stages.append(row)
    return np.array(stages[::-1]), True


def parabola(stress: Array, settlement: Array) -> dict[str, float]:
    """The factors a_0, a_1 and a_2 of the formula `SETTLEMENT`, by least squares."""
    factors = np.linalg.lstsq(np.vander(stress, 3, increasing=True), settlement)[0]
    return {f"a_{power}": float(factor) for power, factor in enumerate(factors)}


def _fit(name: str, rows: Rows, stress: Array, settlement: Array, D: float, sigma_max: float) -> Loading:
    """Both loadings use the `sigma_max` of the first."""
    if len(rows) < 3:
        raise BadRecord(f"The {name} loading has {len(rows)} loads that count, and its parabola needs at least 3.")
    factors = parabola(stress[rows], settlement[rows])
    E_v = evaluate(MODULUS, D=D, sigma_max=sigma_max, **factors)
    if not is_within(E_v, 0, MOST_MODULUS):
        raise BadRecord(
            f"The {name} loading gives no modulus from 0 to {MOST_MODULUS:,.0f} MPa. The settlement must grow with "
            "the load: check its sign and unit."
        )
    return Loading(rows, factors, E_v)


def moduli(test: PlateTest, working: Working) -> dict[str, float]:
    """The moduli E_v1 and E_v2 in MPa and their ratio, DIN 18134."""
    working.given("D", "Diameter of the plate", test.D, "mm")
    if test.force is None:
        working.given("sigma_max", "Peak of the first loading", test.sigma_max, "MPa")
    else:
        working.given("F_max", "Peak of the first loading", float(test.force[test.first.rows[-1]]), "kN")
        working.compute("sigma_max", "Stress at that peak", STRESS, "MPa", CLAUSE)
    for symbol, name, loading in (("E_v1", "first", test.first), ("E_v2", "second", test.second)):
        method = f"Least squares on {len(loading.rows)} readings"
        working.step("a_0", f"Constant, {name} loading", SOLVED, loading.factors["a_0"], "mm", method)
        working.step("a_1", f"Linear term, {name} loading", SOLVED, loading.factors["a_1"], "mm/MPa", method)
        working.step("a_2", f"Square term, {name} loading", SOLVED, loading.factors["a_2"], "mm/MPa²", method)
        last = loading.rows[-1]
        working.given("sigma", f"Last stress of the {name} loading", float(test.stress[last]), "MPa")
        reading = f"The reading is {test.settlement[last]:.4g} mm"
        working.compute("s", "Fitted settlement at that stress", SETTLEMENT, "mm", reading)
        working.compute(symbol, f"Modulus of the {name} loading", MODULUS, "MPa", CLAUSE)
    ratio = working.compute("r_v", "Ratio of the moduli", "E_v2/E_v1", "", CLAUSE)
    return {"E_v1_MPa": working["E_v1"], "E_v2_MPa": working["E_v2"], "E_v_ratio": ratio}


def fitted_settlement(factors: dict[str, float], stress: Array) -> Array:
    """The settlement in mm on a parabola, at each stress in MPa."""
    return np.asarray(evaluate(SETTLEMENT, sigma=stress, **factors))


def E_v1_without_seating(test: PlateTest) -> float | None:
    """E_v1 in MPa without the seating load's reading. It is None if that reading is not fitted, or is needed."""
    if not test.fits_seating_load:
        return None
    try:
        return _fit("first", test.first.rows[1:], test.stress, test.settlement, test.D, test.sigma_max).E_v
    except BadRecord:
        return None


def departures(test: PlateTest) -> list[str]:
    """A sentence for each departure from the procedure that makes the moduli doubtful. The limits are Stanchion's."""
    found = []
    start, *_, end = test.stress[test.second.rows] / test.sigma_max
    if not is_within(test.sigma_max, 0, _HIGHEST_PEAK_MPA):
        found.append(
            f"The peak of {test.sigma_max:.3g} MPa is far above the usual 0.5 MPa. Check the load's column and unit."
        )
    if not is_within(start, -math.inf, _HIGHEST_TROUGH):
        found.append(f"The test unloads only to {100 * start:.0f} % of the first peak. E_v2 needs a full unloading.")
    if not is_within(end, *_SECOND_PEAKS):
        found.append(f"The second loading ends at {100 * end:.0f} % of the first peak, but E_v2 refers to that peak.")
    return found
