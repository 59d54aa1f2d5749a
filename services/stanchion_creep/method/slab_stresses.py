"""How near the slab comes to the limits of the theory: non-linear creep, and cracking.

The strengths are those of EN 1992-1-1 for every model, and they do not rise after 28 days.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from operator import attrgetter
from typing import Any

import numpy as np

from stanchion.engineering import concrete as en1992
from stanchion.engineering.standards import EC2, EC4
from stanchion.results import Array
from stanchion.working import SOLVED, Working
from stanchion_creep.method.envelope import Envelope, Peak, peak_of
from stanchion_creep.method.member import slab_stresses
from stanchion_creep.method.models.base import hardening, hardening_rate
from stanchion_creep.method.section import THEORY
from stanchion_creep.request.inputs import Beam, Concrete

LINEAR_CREEP_LIMIT = 0.45
"""The compression over f_ck(t) up to which creep is linear, EN 1992-1-1 3.1.4(4)."""

UNCRACKED_LIMIT = 2
"""The tension over f_ctm(t) up to which an uncracked analysis holds, after EN 1994-1-1 5.4.2.3(2)."""

_CRACKING_LIMIT = 1
_MIDSPAN = np.array([0.5])
_SUPPORTS = np.array([0.0])
_VALUE = attrgetter("value")


@dataclass(frozen=True)
class Ratios:
    """The slab's largest compression and tension, each over its strength at that age."""

    compression: Peak
    tension: Peak


def in_rows(beam: Beam, ages: Array, X: Array, X_shrinkage: Array, rows: Any) -> Ratios:
    """The ratios among the result's values. `X` holds N_c and M_c at midspan, and `X_shrinkage` shrinkage's share.

    Compression counts just after each load. Tension counts there and in every row, at midspan and under shrinkage
    alone at the supports.
    """
    concrete = beam.study.concrete
    load_rows = np.searchsorted(ages, [step.age for step in beam.steps if step.age <= beam.study.ages[-1]])
    pressed = np.maximum(*slab_stresses(beam.section, *X[:, None, load_rows]))
    compression = peak_of(pressed / _compressive_strength(concrete, ages[load_rows]), ages[load_rows], _MIDSPAN)
    places = [(X, _MIDSPAN), (X_shrinkage, _SUPPORTS)] if beam.shrinkage else [(X, _MIDSPAN)]
    tensions = [Peak()]
    for forces, station in places:
        for among in (rows, load_rows):
            pulled = -np.minimum(*slab_stresses(beam.section, *forces[:, None, among]))
            if pulled.max(initial=0) > 0:
                tensions.append(peak_of(pulled / _tensile_strength(concrete, ages[among]), ages[among], station))
    return Ratios(compression, max(tensions, key=_VALUE))


def anywhere(beam: Beam, envelope: Envelope, reported: Ratios) -> Ratios:
    """The ratios over the whole span, which are never below the `reported` ones.

    Compression counts just after each load. So does tension, and for a beam with checks it counts at every age.
    """
    concrete = beam.study.concrete
    ages = envelope.ages
    top, bottom = envelope.slab_stresses()
    loaded = np.searchsorted(ages, [step.age for step in beam.steps if step.age <= beam.final_age])
    pressed = np.maximum(top, bottom)[:, loaded]
    compression = peak_of(pressed / _compressive_strength(concrete, ages[loaded]), ages[loaded])
    among = slice(None) if beam.has_checks else loaded
    pulled = -np.minimum(top, bottom)[:, among]
    tension = peak_of(pulled / _tensile_strength(concrete, ages[among]), ages[among])
    return Ratios(_larger(reported.compression, compression), _larger(reported.tension, tension))


def record(concrete: Concrete, reported: Ratios, overall: Ratios, working: Working) -> None:
    """Write down the `reported` ratios, and the `overall` ones where those are larger."""
    if concrete.is_lightweight and overall.tension.value:
        eta_1 = en1992.lightweight_tensile_factor(concrete.density)
        title = "Factor on the tensile strength of lightweight concrete"
        working.step("eta_1", title, "0.4 + 0.6*density/2200", eta_1, "", f"{EC2} 11.3.1(1)")
    _record_compression(concrete, reported.compression, "k_sigma", "compression in the slab", working)
    _record_tension(concrete, reported.tension, "k_t", "tension in the slab", working)
    if overall.compression is not reported.compression:
        _record_compression(concrete, overall.compression, "k_sigma_max", "compression anywhere in the slab", working)
    if overall.tension is not reported.tension:
        _record_tension(concrete, overall.tension, "k_t_max", "tension anywhere in the slab", working)


def warnings(by_model: Mapping[str, Ratios]) -> dict[str, str]:
    """One warning for non-linear creep and one for cracking. Each names every model that it applies to."""

    def over(limit: float, peaks: dict[str, Peak]) -> str:
        found = [(name, peak) for name, peak in peaks.items() if peak.value > limit]
        return "; ".join(f"{name}: {peak.value:.3g} {peak.where}" for name, peak in found)

    found = {}
    if where := over(LINEAR_CREEP_LIMIT, {name: ratios.compression for name, ratios in by_model.items()}):
        found["nonlinear_creep"] = (
            f"The slab's compression is above {LINEAR_CREEP_LIMIT} of its strength at loading ({where}). Creep is "
            "then not linear, and the deflection is underestimated."
        )
    if where := over(_CRACKING_LIMIT, {name: ratios.tension for name, ratios in by_model.items()}):
        found["slab_cracking"] = (
            f"The slab's tension is above its tensile strength (ratio by {where}), so the slab may crack. An "
            f"uncracked analysis is accepted up to a ratio of {UNCRACKED_LIMIT}, after {EC4} 5.4.2.3(2). Above that "
            "ratio the deflection is underestimated."
        )
    return found


def _larger(reported: Peak, other: Peak) -> Peak:
    """The two are often one stress that was summed in two orders, so rounding must not choose between them."""
    return other if other.value > reported.value * (1 + 1e-9) + 1e-12 else reported


def _hardened(concrete: Concrete, age: Any) -> Any:
    """β_cc of 3.1.2(6), but not above 1."""
    return np.minimum(hardening(hardening_rate(concrete.cement), age), 1)


def _compressive_strength(concrete: Concrete, age: Any) -> Any:
    """f_ck(t) of 3.1.2(5) in MPa, but not below 1 MPa."""
    return np.maximum(_hardened(concrete, age) * en1992.mean_strength(concrete.f_ck) - 8, 1)


def _tensile_strength(concrete: Concrete, age: Any) -> Any:
    """f_ctm(t) of 3.1.2(9) in MPa, reduced for lightweight concrete by 11.3.1(1)."""
    f_ctm = en1992.lightweight_tensile_factor(concrete.density) * en1992.tensile_strength(concrete.f_ck)
    return _hardened(concrete, age) * f_ctm


def _record_compression(concrete: Concrete, peak: Peak, symbol: str, what: str, working: Working) -> None:
    if peak.value:
        _record_stress(concrete, peak, _compressive_strength(concrete, peak.age), what, working)
        formula = "sigma_peak/max(beta_cc*(f_ck + 8) - 8, 1)"
        working.step(symbol, f"Worst {what}, over the strength", formula, peak.value, "", f"{EC2} 3.1.4(4)")


def _record_tension(concrete: Concrete, peak: Peak, symbol: str, what: str, working: Working) -> None:
    if peak.value:
        _record_stress(concrete, peak, _tensile_strength(concrete, peak.age), what, working)
        f_ctm = "0.3*f_ck^(2/3)" if concrete.f_ck <= 50 else "2.12*ln(1 + (f_ck + 8)/10)"
        eta_1 = "eta_1*" if concrete.is_lightweight else ""
        formula = f"sigma_peak/(beta_cc*{eta_1}{f_ctm})"
        working.step(symbol, f"Worst {what}, over the strength", formula, peak.value, "", f"{EC2} 3.1.2(9)")


def _record_stress(concrete: Concrete, peak: Peak, strength: float, what: str, working: Working) -> None:
    working.step("t_peak", f"Age of the worst {what}", SOLVED, peak.age, "days", THEORY)
    working.step("sigma_peak", f"Worst {what}, at {peak.place}", SOLVED, peak.value * strength, "MPa", THEORY)
    formula = f"min(exp({hardening_rate(concrete.cement)}*(1 - sqrt(28/t_peak))), 1)"
    share = _hardened(concrete, peak.age)
    working.step("beta_cc", "Share of the 28-day strength at that age", formula, share, "", f"{EC2} 3.1.2(6)")
