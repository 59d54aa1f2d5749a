"""The checks of a beam's deflection and steel stress, and the reasons for which a pass is withheld.

A check's demand is the largest value up to the last row. It passes only if the limit also holds up to the beam's final
age, and if the theory holds all that time. Otherwise a check that would pass is `incomplete`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from stanchion.engineering import steel as grades
from stanchion.engineering.standards import EC2, EC3, EC4
from stanchion.results import Array, Check, is_within
from stanchion.working import SOLVED, TABULATED, Working
from stanchion_creep.method import slab_stresses as stresses
from stanchion_creep.method.envelope import Envelope, Peak, peak_of
from stanchion_creep.method.section import THEORY
from stanchion_creep.method.solver import slab_forces as methods
from stanchion_creep.request.inputs import Beam

MAX_ERROR_ESTIMATE = 2e-3

SHEAR_ALLOWANCE = 1.1
"""Shear deformation is neglected, as is usual, unless it takes the deflection over this multiple of the limit."""

_THICKEST_TABULATED_MM = 80
_GIVEN_LIMIT = "Limit given in the request"
_SHEAR = "Stanchion's rule for shear deformation"


@dataclass(frozen=True)
class Analysis:
    """What one model found. `ratios` and `steel_stress`, in MPa, cover the whole span up to the final age."""

    model: str
    envelope: Envelope
    ratios_in_rows: stresses.Ratios
    ratios: stresses.Ratios
    steel_stress: Peak
    decoupling: float
    error_estimate: float | None


def of_model(beam: Beam, analysis: Analysis, working: Working) -> list[Check]:
    """The checks that the request's limits ask for."""
    checks = []
    if beam.deflection_limit_ratio:
        checks.append(_deflection(beam, analysis, beam.span / beam.deflection_limit_ratio, working))
    if beam.section.f_y is not None:
        checks.append(_steel_stress(beam, analysis, beam.section.f_y, working))
    elif _may_yield(beam, analysis):
        unknown_grade = _unknown_grade(beam, analysis, working)
        if beam.deflection_limit_ratio:
            checks.append(unknown_grade)
    return checks


def confirmed(approximate: Sequence[Check], full: Sequence[Check], working: Working) -> list[Check]:
    """The checks by an `approximate` method, each of which passes only if that by the `full` solution passes too."""
    found = {check.id: check for check in approximate}
    for check in full:
        symbol = "w_full" if check.id.endswith("_deflection") else "sigma_a_full"
        title = f"{check.title}, with the method volterra"
        working.step(symbol, title, SOLVED, check.demand, check.unit, methods.CLAUSES["volterra"])
        if check.verdict != "pass":
            cause = check.reason or f"It gives {check.demand:.4g} {check.unit}."
            reason = f"The method volterra, which is the full solution, does not pass this check. {cause}"
            if check.id in found:
                found[check.id] = _withheld(found[check.id], [reason])
            else:  # only the full solution's steel stress is above the lowest yield strength
                found[check.id] = replace(check, reason=reason)
    return list(found.values())


def steel_warning(beam: Beam, analyses: Sequence[Analysis]) -> Mapping[str, str]:
    """The warning for a steel of unknown grade whose stress is above the lowest yield strength."""
    peaks = {analysis.model: analysis.steel_stress for analysis in analyses if _may_yield(beam, analysis)}
    if not peaks:
        return {}
    where = "; ".join(f"{model}: {peak.value:.4g} MPa {peak.where}" for model, peak in peaks.items())
    return {
        "steel_may_yield": f"The steel stress is above {_lowest_f_y(beam):g} MPa, the yield strength of S235 "
        f"({where}). If the steel yields, the deflection is underestimated. Give section.f_y_MPa to check this."
    }


def _deflection(beam: Beam, analysis: Analysis, limit: float, working: Working) -> Check:
    bending = analysis.envelope.deflection()
    ages = analysis.envelope.ages
    peak = _up_to_last_row(beam, np.abs(bending), ages)
    working.step("w_max", f"Largest deflection, {peak.where}", SOLVED, peak.value, "mm", THEORY)
    working.step("w_lim", "Limit of deflection", "1000*L/n_lim", limit, "mm", _GIVEN_LIMIT)
    title = f"Deflection by {analysis.model}, {_where(peak)}"
    check = Check.resistance(f"{analysis.model}_deflection", title, _GIVEN_LIMIT, peak.value, limit, "mm")
    later = _later(beam, peak_of(np.abs(bending), ages), limit, "w_later", "deflection", "mm", working)
    shear = _shear(beam, analysis.envelope, bending, limit, working)
    return _withheld(check, [*_doubts(analysis), *(later or shear)])


def _steel_stress(beam: Beam, analysis: Analysis, f_y: float, working: Working) -> Check:
    peak = _up_to_last_row(beam, analysis.envelope.steel_stress(), analysis.envelope.ages)
    working.step("sigma_a_max", f"Largest steel stress, {peak.where}", SOLVED, peak.value, "MPa", THEORY)
    title = f"Steel stress by {analysis.model}, {_where(peak)}"
    check = Check.resistance(f"{analysis.model}_steel_stress", title, THEORY, peak.value, f_y, "MPa")
    later = _later(beam, analysis.steel_stress, f_y, "sigma_a_later", "steel stress", "MPa", working)
    return _withheld(check, [*_doubts(analysis), *later])


def _unknown_grade(beam: Beam, analysis: Analysis, working: Working) -> Check:
    peak = analysis.steel_stress
    lowest = _lowest_f_y(beam)
    working.step("sigma_a_max", f"Largest steel stress, {peak.where}", SOLVED, peak.value, "MPa", THEORY)
    working.step("f_y_min", "Yield strength of S235, the lowest grade", TABULATED, lowest, "MPa", f"{EC3} Table 3.1")
    reason = (
        f"The steel stress is {peak.value:.4g} MPa, and S235 yields at {lowest:g} MPa. The deflection holds only if "
        "the steel stays elastic. Give section.f_y_MPa."
    )
    title = f"Steel stress by {analysis.model}, {_where(peak)}"
    check = Check.condition(f"{analysis.model}_steel_stress", title, THEORY, reason)
    return replace(check, demand=peak.value, unit="MPa")


def _may_yield(beam: Beam, analysis: Analysis) -> bool:
    return beam.section.f_y is None and not is_within(analysis.steel_stress.value, 0, _lowest_f_y(beam))


def _lowest_f_y(beam: Beam) -> float:
    """The yield strength of S235 in MPa for the thicker flange, EN 1993-1-1 Table 3.1."""
    f_y = grades.yield_strength("S235", min(beam.section.steel.thickest_flange, _THICKEST_TABULATED_MM))
    assert f_y is not None
    return f_y


def _up_to_last_row(beam: Beam, values: Array, ages: Array) -> Peak:
    count = int(np.searchsorted(ages, beam.study.ages[-1], side="right"))
    return peak_of(values[:, :count], ages[:count])


def _where(peak: Peak) -> str:
    """For a check's title. The tables show midspan, so only another place needs to be named."""
    return f"at {peak.age:g} days" if peak.place == "midspan" else peak.where


def _withheld(check: Check, reasons: Sequence[str]) -> Check:
    if check.verdict == "pass" and reasons:
        return replace(check, verdict="incomplete", reason=" ".join(reasons))
    return check


def _later(beam: Beam, peak: Peak, limit: float, symbol: str, what: str, unit: str, working: Working) -> list[str]:
    """The reason, if the limit is exceeded after the last row. `peak` is the largest value up to the final age."""
    if peak.age <= beam.study.ages[-1]:
        return []
    working.step(symbol, f"Largest {what} after the last row, {peak.where}", SOLVED, peak.value, unit, THEORY)
    if is_within(peak.value, 0, limit):
        return []
    return [
        f"The {what} exceeds its limit after the last row: it reaches {peak.value:.4g} {unit} {peak.where}. Add that "
        "age to ages_days."
    ]


def _shear(beam: Beam, envelope: Envelope, bending: Array, limit: float, working: Working) -> list[str]:
    """The reason, if shear deformation takes the deflection well over its limit. The web carries all the shear."""
    section = beam.section
    A_w = section.steel.web_area(working, _SHEAR)
    G = working.step("G_a", "Shear modulus of the steel", "E_a/2.6", section.E_a / 2.6, "MPa", f"{EC3} 3.2.6(1)")
    moment = envelope.integrated_shear()
    total = np.abs(bending + 1e6 * moment / (G * A_w))
    peak = peak_of(total, envelope.ages)
    at = np.unravel_index(total.argmax(), total.shape)
    working.step("w_b", f"Deflection from bending, {peak.where}", SOLVED, bending[at], "mm", THEORY)
    working.step("M_V", "Moment there, without the end moments", SOLVED, moment[at], "kNm", THEORY)
    working.step("w_bV", "Deflection with shear deformation", "abs(w_b + 10^6*M_V/(G_a*A_w))", peak.value, "mm", _SHEAR)
    title = "Largest deflection with shear deformation that allows a pass"
    allowed = working.step("w_bV_lim", title, f"{SHEAR_ALLOWANCE}*w_lim", SHEAR_ALLOWANCE * limit, "mm", _SHEAR)
    if is_within(peak.value, 0, allowed):
        return []
    return [
        f"The calculation leaves out shear deformation, which is large in this beam. With it the deflection is about "
        f"{peak.value:.4g} mm, more than {SHEAR_ALLOWANCE} times the limit."
    ]


def _doubts(analysis: Analysis) -> list[str]:
    """The reasons for which the deflection and the steel stress may be larger than they were computed."""
    compression = analysis.ratios.compression
    tension = analysis.ratios.tension
    reasons = []
    if compression.value > stresses.LINEAR_CREEP_LIMIT:
        reasons.append(
            f"The slab's compression is {compression.value:.3g} of its strength {compression.where}. Above "
            f"{stresses.LINEAR_CREEP_LIMIT}, creep is not linear ({EC2} 3.1.4(4)), so this value is underestimated."
        )
    if tension.value > stresses.UNCRACKED_LIMIT:
        reasons.append(
            f"The slab's tension is {tension.value:.3g} times its tensile strength {tension.where}. Above "
            f"{stresses.UNCRACKED_LIMIT}, the slab counts as cracked ({EC4} 5.4.2.3(2)), so this value may be "
            "underestimated."
        )
    if (analysis.error_estimate or 0) > MAX_ERROR_ESTIMATE:
        reasons.append(f"The solver's error estimate is {analysis.error_estimate:.1e}, above {MAX_ERROR_ESTIMATE:g}.")
    return reasons
