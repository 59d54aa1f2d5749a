"""The checks of a beam's deflection and steel stress, and the reasons for which a pass is withheld.

A check's demand is the largest value up to the last row. It passes only if the limit also holds up to the beam's final
age, and if the theory holds all that time. Otherwise a check that would pass is `incomplete`.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stanchion.calculation import Progress
from stanchion.engineering.profiles import Profile
from stanchion.engineering.standards import EC2, EC3, EC4
from stanchion.engineering.steel import yield_strength
from stanchion.results import Array, Check, is_within
from stanchion.working import SOLVED, TABULATED, Working
from stanchion_creep.method.ages import BeamAges
from stanchion_creep.method.analysis import Analysis, analyse
from stanchion_creep.method.envelope import Envelope, Peak, peak_of
from stanchion_creep.method.member import Member
from stanchion_creep.method.models import Model
from stanchion_creep.method.section import THEORY
from stanchion_creep.method.slab_stresses import LINEAR_CREEP_LIMIT, UNCRACKED_LIMIT
from stanchion_creep.method.solver.slab_forces import METHODS
from stanchion_creep.request.inputs import Beam

MAX_ERROR_ESTIMATE = 2e-3

SHEAR_ALLOWANCE = 1.1
"""Shear deformation is neglected, as is usual, unless it takes the deflection over this multiple of the limit."""

_THICKEST_TABULATED_MM = 80
_GIVEN_LIMIT = "Limit given in the request"
_SHEAR = "Stanchion's rule for shear deformation"


def of_beam(beam: Beam, analysis: Analysis, working: Working) -> list[Check]:
    """The checks that the request's limits ask for, by one model."""
    checks = []
    if beam.deflection_limit_ratio:
        checks.append(_deflection(beam, analysis, working))
    if beam.section.f_y is not None or may_yield(beam, analysis):
        checks.append(_steel_stress(beam, analysis, working))
    return checks if beam.has_checks else []


def confirmed(
    approximate: Sequence[Check], member: Member, model: Model, ages: BeamAges, progress: Progress, working: Working
) -> list[Check]:
    """The checks by an `approximate` method. Each passes only if it also passes by the method volterra."""
    beam = replace(member.beam, method="volterra", chi=None)
    unshown: Working = Working(recording=False)
    unshown.extend(working)
    analysis = analyse(replace(member, beam=beam), model, ages, progress, unshown)
    found = {check.id: check for check in approximate}
    for check in of_beam(beam, analysis, unshown):
        symbol = "w_full" if check.id.endswith("_deflection") else "sigma_a_full"
        title = f"{check.title}, with the method volterra"
        working.step(symbol, title, SOLVED, check.demand, check.unit, METHODS["volterra"].clause)
        if check.verdict != "pass":
            cause = check.reason or f"It gives {check.demand:.4g} {check.unit}."
            reason = f"The method volterra, which is the full solution, does not pass this check. {cause}"
            if check.id in found:
                found[check.id] = _withheld(found[check.id], [reason])
            else:  # only the full solution's steel stress is above the lowest yield strength
                found[check.id] = replace(check, reason=reason)
    return list(found.values())


def may_yield(beam: Beam, analysis: Analysis) -> bool:
    """Whether the steel's grade is unknown, and its stress is above the lowest yield strength."""
    return beam.section.f_y is None and not is_within(analysis.steel_stress.value, 0, lowest_f_y(beam))


def lowest_f_y(beam: Beam) -> float:
    """The yield strength of S235 in MPa for the thicker flange, EN 1993-1-1 Table 3.1."""
    steel = beam.section.steel
    thickness = steel.t_f if isinstance(steel, Profile) else max(steel.get("t_top", 0), steel.get("t_bottom", 0))
    f_y = yield_strength("S235", min(thickness, _THICKEST_TABULATED_MM))
    assert f_y is not None
    return f_y


def web_area(beam: Beam, working: Working) -> float:
    """Compute the area that carries the shear force, in mm².

    A steel that is given by its properties gets the web of an I-section with thin flanges and the same area, centroid
    and second moment. That web is taken as at least a twentieth of the area.
    """
    if not isinstance(beam.section.steel, Profile) and "t_w" not in beam.section.steel:
        formula = "max(6*(A_a*z_top*(h - z_top) - I_a)/h^2, A_a/20)"
        return working.compute("A_w", "Area of the web, estimated for an I-section", formula, "mm²", _SHEAR)
    return working.compute("A_w", "Area of the web", "h*t_w", "mm²", _SHEAR)


def _deflection(beam: Beam, analysis: Analysis, working: Working) -> Check:
    name = analysis.model.name
    bending = analysis.envelope.deflection()
    ages = analysis.envelope.ages
    peak = _up_to_last_row(beam, np.abs(bending), ages)
    working.step("w_max", f"Largest deflection, {peak.where}", SOLVED, peak.value, "mm", THEORY)
    limit = working.compute("w_lim", "Limit of deflection", "1000*L/n_lim", "mm", _GIVEN_LIMIT)
    title = f"Deflection by {name}, {_where(peak)}"
    check = Check.resistance(f"{name}_deflection", title, _GIVEN_LIMIT, peak.value, limit, "mm")
    later = _exceeded_later(beam, peak_of(np.abs(bending), ages), limit, "w_later", "deflection", "mm", working)
    shear = _exceeded_with_shear(beam, analysis.envelope, bending, working)
    return _withheld(check, [*_outside_theory(analysis), *(later or shear)])


def _steel_stress(beam: Beam, analysis: Analysis, working: Working) -> Check:
    """The check against f_y. For a steel of unknown grade that may yield, it is `incomplete`."""
    f_y = beam.section.f_y
    envelope = analysis.envelope
    peak = analysis.steel_stress if f_y is None else _up_to_last_row(beam, envelope.steel_stress(), envelope.ages)
    working.step("sigma_a_max", f"Largest steel stress, {peak.where}", SOLVED, peak.value, "MPa", THEORY)
    id = f"{analysis.model.name}_steel_stress"
    title = f"Steel stress by {analysis.model.name}, {_where(peak)}"
    if f_y is not None:
        check = Check.resistance(id, title, THEORY, peak.value, f_y, "MPa")
        later = _exceeded_later(beam, analysis.steel_stress, f_y, "sigma_a_later", "steel stress", "MPa", working)
        return _withheld(check, [*_outside_theory(analysis), *later])
    lowest = lowest_f_y(beam)
    working.step("f_y_min", "Yield strength of S235, the lowest grade", TABULATED, lowest, "MPa", f"{EC3} Table 3.1")
    reason = (
        f"The steel stress is {peak.value:.4g} MPa, and S235 yields at {lowest:g} MPa. The deflection holds only if "
        "the steel stays elastic. Give section.f_y_MPa."
    )
    return replace(Check.condition(id, title, THEORY, reason), demand=peak.value, unit="MPa")


def _up_to_last_row(beam: Beam, values: Array, ages: Array) -> Peak:
    count = int(np.searchsorted(ages, beam.study.last_age, side="right"))
    return peak_of(values[:, :count], ages[:count])


def _where(peak: Peak) -> str:
    """For a check's title. The tables show midspan, so only another place needs to be named."""
    return f"at {peak.age:g} days" if peak.place == "midspan" else peak.where


def _withheld(check: Check, reasons: Sequence[str]) -> Check:
    if check.verdict == "pass" and reasons:
        return replace(check, verdict="incomplete", reason=" ".join(reasons))
    return check


def _exceeded_later(
    beam: Beam, peak: Peak, limit: float, symbol: str, what: str, unit: str, working: Working
) -> list[str]:
    """The reason, if the limit is exceeded after the last row. `peak` is the largest value up to the final age."""
    if peak.age <= beam.study.last_age:
        return []
    working.step(symbol, f"Largest {what} after the last row, {peak.where}", SOLVED, peak.value, unit, THEORY)
    if is_within(peak.value, 0, limit):
        return []
    return [
        f"The {what} exceeds its limit after the last row: it reaches {peak.value:.4g} {unit} {peak.where}. Add that "
        "age to ages_days."
    ]


def _exceeded_with_shear(beam: Beam, envelope: Envelope, bending: Array, working: Working) -> list[str]:
    """The reason, if shear deformation takes the deflection well over its limit. The web carries all the shear."""
    web_area(beam, working)
    working.compute("G_a", "Shear modulus of the steel", "E_a/2.6", "MPa", f"{EC3} 3.2.6(1)")
    line = ("w_bV", "Deflection with shear deformation", "abs(w_b + 10^6*M_V/(G_a*A_w))", "mm", _SHEAR)
    M_V = envelope.integrated_shear()
    everywhere = np.asarray(working.trial(w_b=bending, M_V=M_V).compute(*line))
    largest = np.unravel_index(everywhere.argmax(), everywhere.shape)
    title = f"Deflection from bending, {peak_of(everywhere, envelope.ages).where}"
    working.step("w_b", title, SOLVED, bending[largest], "mm", THEORY)
    working.step("M_V", "Moment there, without the end moments", SOLVED, M_V[largest], "kNm", THEORY)
    deflection = working.compute(*line)
    title = "Largest deflection with shear deformation that allows a pass"
    if is_within(deflection, 0, working.compute("w_bV_lim", title, f"{SHEAR_ALLOWANCE}*w_lim", "mm", _SHEAR)):
        return []
    return [
        f"The calculation leaves out shear deformation, which is large in this beam. With it the deflection is about "
        f"{deflection:.4g} mm, more than {SHEAR_ALLOWANCE} times the limit."
    ]


def _outside_theory(analysis: Analysis) -> list[str]:
    """The reasons for which the deflection and the steel stress may be larger than they were computed."""
    compression = analysis.ratios.compression
    tension = analysis.ratios.tension
    reasons = []
    if compression.value > LINEAR_CREEP_LIMIT:
        reasons.append(
            f"The slab's compression is {compression.value:.3g} of its strength {compression.where}. Above "
            f"{LINEAR_CREEP_LIMIT}, creep is not linear ({EC2} 3.1.4(4)), so this value is underestimated."
        )
    if tension.value > UNCRACKED_LIMIT:
        reasons.append(
            f"The slab's tension is {tension.value:.3g} times its tensile strength {tension.where}. Above "
            f"{UNCRACKED_LIMIT}, the slab counts as cracked ({EC4} 5.4.2.3(2)), so this value may be "
            "underestimated."
        )
    if (analysis.error_estimate or 0) > MAX_ERROR_ESTIMATE:
        reasons.append(f"The solver's error estimate is {analysis.error_estimate:.1e}, above {MAX_ERROR_ESTIMATE:g}.")
    return reasons
