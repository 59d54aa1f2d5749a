"""How near the slab comes to the limits of the theory: non-linear creep, and cracking.

The strengths are those of EN 1992-1-1 for every model, and they do not rise after 28 days.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from stanchion.arithmetic import V, Value
from stanchion.engineering.concrete import LIGHTWEIGHT_TENSILE_FACTOR, MEAN_STRENGTH, tensile_strength_formula
from stanchion.engineering.standards import EC2
from stanchion.results import Array
from stanchion.working import SOLVED, Working, unrecorded
from stanchion_creep.method.ages import BeamAges
from stanchion_creep.method.envelope import MIDSPAN, STATIONS, SUPPORTS, Envelope, Peak, peak_of
from stanchion_creep.method.member import Member
from stanchion_creep.method.models.base import HARDENING_RATE, hardening
from stanchion_creep.method.section import THEORY
from stanchion_creep.request.inputs import Beam, Concrete

LINEAR_CREEP_LIMIT = 0.45
"""The compression over f_ck(t) up to which creep is linear, EN 1992-1-1 3.1.4(4)."""

UNCRACKED_LIMIT = 2
"""The tension over f_ctm(t) up to which an uncracked analysis holds, after EN 1994-1-1 5.4.2.3(2)."""

_Strength = Callable[[Concrete, Working[Value]], Value]


@dataclass(frozen=True)
class Ratios:
    """The slab's largest compression and tension, each over its strength at that age."""

    compression: Peak
    tension: Peak


def compressive_strength(concrete: Concrete, working: Working[V]) -> V:
    """Compute f_ck(t) of 3.1.2(5) in MPa at the age t_peak. It is taken as at least 1 MPa."""
    _compute_hardening(concrete, working)
    formula = f"max(beta_cc*({MEAN_STRENGTH}) - 8, 1)"
    return working.compute("f_ck_t", "Compressive strength at that age", formula, "MPa", f"{EC2} 3.1.2(5)")


def tensile_strength(concrete: Concrete, working: Working[V]) -> V:
    """Compute f_ctm(t) of 3.1.2(9) in MPa at the age t_peak. Lightweight concrete follows 11.3.1(1)."""
    _compute_hardening(concrete, working)
    formula = tensile_strength_formula(concrete.f_ck)
    working.compute("f_ctm", "Mean tensile strength at 28 days", formula, "MPa", f"{EC2} Table 3.1")
    title = "Factor on the tensile strength of lightweight concrete"
    working.compute("eta_1", title, LIGHTWEIGHT_TENSILE_FACTOR, "", f"{EC2} 11.3.1(1)", concrete.is_lightweight)
    formula = "beta_cc*eta_1*f_ctm" if concrete.is_lightweight else "beta_cc*f_ctm"
    return working.compute("f_ctm_t", "Tensile strength at that age", formula, "MPa", f"{EC2} 3.1.2(9)")


def in_rows(member: Member, ages: BeamAges, causes: Array, of_shrinkage: Array) -> Ratios:
    """The ratios among the result's values, from the causes at midspan and from shrinkage's share of them.

    Compression counts just after each load. Tension counts there and in every row. It is taken at midspan, and at the
    supports, where shrinkage acts alone.
    """
    study = member.beam.study
    to_faces = np.array([member.influence["sigma_c_top_MPa"], member.influence["sigma_c_bottom_MPa"]])
    at_midspan = to_faces @ causes
    loaded = np.searchsorted(ages.solved, member.beam.load_ages(study.last_age))
    compression = at_midspan[:, loaded].max(axis=0, keepdims=True)
    tensions = [Peak()]
    for stresses, station in ((at_midspan, MIDSPAN), (to_faces @ of_shrinkage, SUPPORTS)):
        for among in (ages.rows, loaded):
            tension = -np.atleast_2d(np.minimum(*stresses)[among])
            if tension.max(initial=0) > 0:
                tensions.append(_peak_ratio(tensile_strength, study.concrete, tension, ages.solved[among], station))
    return Ratios(
        _peak_ratio(compressive_strength, study.concrete, compression, ages.solved[loaded], MIDSPAN),
        max(tensions, key=lambda peak: peak.value),
    )


def anywhere(beam: Beam, envelope: Envelope, reported: Ratios) -> Ratios:
    """The ratios over the whole span, which are never below the `reported` ones.

    Compression counts just after each load. So does tension, and for a beam with checks it counts at every age.
    """
    concrete = beam.study.concrete
    ages = envelope.ages
    top, bottom = envelope.slab_stresses()
    loaded = np.searchsorted(ages, beam.load_ages(beam.final_age))
    compression = _peak_ratio(compressive_strength, concrete, np.maximum(top, bottom)[:, loaded], ages[loaded])
    among = slice(None) if beam.has_checks else loaded
    tension = _peak_ratio(tensile_strength, concrete, -np.minimum(top, bottom)[:, among], ages[among])
    return Ratios(_larger(reported.compression, compression), _larger(reported.tension, tension))


def record(concrete: Concrete, reported: Ratios, overall: Ratios, working: Working) -> None:
    """Record the `reported` ratios, and the `overall` ones where those are larger."""
    for ratios, suffix, where in ((reported, "", "in the slab"), (overall, "_max", "anywhere in the slab")):
        if ratios.compression.value and (ratios is reported or ratios.compression != reported.compression):
            _record_stress(compressive_strength, concrete, ratios.compression, f"compression {where}", working)
            working.compute(f"k_sigma{suffix}", "Compression over strength", "sigma_peak/f_ck_t", "", f"{EC2} 3.1.4(4)")
        if ratios.tension.value and (ratios is reported or ratios.tension != reported.tension):
            _record_stress(tensile_strength, concrete, ratios.tension, f"tension {where}", working)
            working.compute(f"k_t{suffix}", "Tension over strength", "sigma_peak/f_ctm_t", "", f"{EC2} 3.1.2(9)")


def _record_stress(strength: _Strength, concrete: Concrete, peak: Peak, what: str, working: Working) -> None:
    working.step("t_peak", f"Age of the worst {what}", SOLVED, peak.age, "days", THEORY)
    stress = peak.value * strength(concrete, working)
    working.step("sigma_peak", f"Worst {what}, at {peak.place}", SOLVED, stress, "MPa", THEORY)


def _compute_hardening(concrete: Concrete, working: Working[V]) -> None:
    formula = f"min({hardening(HARDENING_RATE[concrete.cement], 't_peak')}, 1)"
    working.compute("beta_cc", "Share of the 28-day strength at that age", formula, "", f"{EC2} 3.1.2(6)")


def _peak_ratio(strength: _Strength, concrete: Concrete, stress: Array, ages: Array, places: Array = STATIONS) -> Peak:
    at_ages = unrecorded(f_ck=concrete.f_ck, density=concrete.density, t_peak=ages)
    return peak_of(stress / strength(concrete, at_ages), ages, places)


def _larger(reported: Peak, other: Peak) -> Peak:
    """The two are often one stress that was summed in two orders, so rounding must not choose between them."""
    return other if other.value > reported.value * (1 + 1e-9) + 1e-12 else reported
