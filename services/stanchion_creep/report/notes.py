"""What a creep result says in words: its warnings by their ids, its assumptions, and what it does not check.

A stored request has its defaults filled in and may be sent again, so a field counts as given only where it differs
from its default.
"""

from collections.abc import Mapping

from stanchion.engineering.standards import EC2, EC4
from stanchion.results import Array
from stanchion_creep.method.analysis import Analysis
from stanchion_creep.method.checks import MAX_ERROR_ESTIMATE, SHEAR_ALLOWANCE, lowest_f_y, may_yield
from stanchion_creep.method.envelope import Peak
from stanchion_creep.method.models import MODELS
from stanchion_creep.method.slab_stresses import LINEAR_CREEP_LIMIT, UNCRACKED_LIMIT
from stanchion_creep.request import inputs
from stanchion_creep.request.inputs import MIX_FIELDS, Beam, Study, Uncertainty

_DECOUPLING_LIMIT = 0.2
"""The largest A_c I_c (E_28/E_a)²/(A_a I_a) for the decoupled equations of Partov and Kantchev (2017)."""


def material_warnings(study: Study, estimates: Mapping[str, float], relaxations: Mapping[str, Array]) -> dict[str, str]:
    """The warnings for a concrete, from each model's error estimate and its relaxation function in the rows."""
    found = _model_warnings(study, estimates)
    if negative := [f"{name} from {study.ages[R < 0][0]:g} days" for name, R in relaxations.items() if R.min() < 0]:
        found["negative_relaxation"] = (
            f"The relaxation function is negative for {', '.join(negative)}. This is a fault of the model, because "
            "real concrete does not behave so. Do not rely on R and χ at those ages."
        )
    return found | _unused_fields(_unused_in_concrete(study))


def beam_warnings(beam: Beam, analyses: Mapping[str, Analysis]) -> dict[str, str]:
    """The warnings for a beam. Each names every model that it applies to."""
    found = _stress_warnings(beam, analyses)
    found |= _model_warnings(beam.study, {name: analysis.error_estimate or 0 for name, analysis in analyses.items()})
    ratio = max(analysis.decoupling for analysis in analyses.values())
    if beam.method == "decoupled" and ratio > _DECOUPLING_LIMIT:
        found["decoupling_limit"] = (
            f"The slab is too stiff for the decoupled equations: A_c I_c (E_28/E_a)²/(A_a I_a) is {ratio:.3g}, above "
            f"{_DECOUPLING_LIMIT}. Use the method volterra."
        )
    if beam.deflection_limit_ratio and beam.study.last_age < beam.final_age:
        found["deflection_not_final"] = (
            f"The tables and the utilisation stop at {beam.study.last_age:g} days, so they do not show the final "
            f"deflection. A check passes only if its limit also holds up to {beam.final_age:g} days."
        )
    return found | _unused_fields(_unused_in_beam(beam))


def uncertainty_warnings(request: Uncertainty) -> dict[str, str]:
    """The warnings that sampling adds to those of the beam, or replaces."""
    unused = _unused_in_beam(request.beam)
    if not request.beam.shrinkage and request.cov["shrinkage"] not in (0, inputs.DEFAULT_COV_SHRINKAGE):
        unused.append("cov.shrinkage has no effect, because shrinkage is false.")
    return _unused_fields(unused)


def _unused_fields(sentences: list[str]) -> dict[str, str]:
    return {"unused_fields": " ".join(sentences)} if sentences else {}


def _stress_warnings(beam: Beam, analyses: Mapping[str, Analysis]) -> dict[str, str]:
    found = {}
    if where := _above(LINEAR_CREEP_LIMIT, {name: each.ratios.compression for name, each in analyses.items()}):
        found["nonlinear_creep"] = (
            f"The slab's compression is above {LINEAR_CREEP_LIMIT} of its strength at loading ({where}). Creep is "
            "then not linear, and the deflection is underestimated."
        )
    if where := _above(1, {name: each.ratios.tension for name, each in analyses.items()}):
        found["slab_cracking"] = (
            f"The slab's tension is above its tensile strength (ratio by {where}), so the slab may crack. An "
            f"uncracked analysis is accepted up to a ratio of {UNCRACKED_LIMIT}, after {EC4} 5.4.2.3(2). Above that "
            "ratio the deflection is underestimated."
        )
    if peaks := {name: each.steel_stress for name, each in analyses.items() if may_yield(beam, each)}:
        where = "; ".join(f"{name}: {peak.value:.4g} MPa {peak.where}" for name, peak in peaks.items())
        found["steel_may_yield"] = (
            f"The steel stress is above {lowest_f_y(beam):g} MPa, the yield strength of S235 ({where}). "
            "If the steel yields, the deflection is underestimated. Give section.f_y_MPa to check this."
        )
    return found


def _above(limit: float, peaks: Mapping[str, Peak]) -> str:
    return "; ".join(f"{name}: {peak.value:.3g} {peak.where}" for name, peak in peaks.items() if peak.value > limit)


def _model_warnings(study: Study, estimates: Mapping[str, float]) -> dict[str, str]:
    concrete = study.concrete
    found = {}
    if concrete.is_lightweight and "en1992" in study.models:
        changed = "creep and drying shrinkage" if concrete.E_28 else "modulus, creep and drying shrinkage"
        found["lightweight"] = (
            f"A density of {concrete.density:g} kg/m³ is that of lightweight concrete. In en1992, its {changed} "
            f"follow {EC2} 11.3. These values depend on the aggregate, so use tests where they are important."
        )
    if "b3" in study.models and study.t_1 < concrete.t_s < study.last_age:
        found["low_accuracy"] = (
            "The concrete is loaded before drying starts. The solver's time grid does not resolve this for b3, so the "
            "results of b3 may have an error of 5 % near t_s."
        )
    elif coarse := [f"{name} ({value:.1e})" for name, value in estimates.items() if value > MAX_ERROR_ESTIMATE]:
        found["low_accuracy"] = (
            f"The solver's error estimate for {', '.join(coarse)} is above {MAX_ERROR_ESTIMATE:g}. The results are "
            "less accurate than usual."
        )
    return found


def not_checked(beam: Beam) -> list[str]:
    """What a beam's verdict does not cover."""
    found = [
        "The ultimate resistance and the buckling of the beam, the slab and the shear connection.",
        "The stress in the bars, crack widths and the effects of temperature.",
        "Loads that the request does not list. The beam's own weight and variable loads are not added.",
    ]
    if beam.deflection_limit_ratio is None:
        found.append("The deflection, because deflection_limit_ratio is not given.")
    if not beam.shrinkage:
        found.append("The effects of shrinkage, because shrinkage is false.")
    return found


def assumptions(study: Study) -> list[str]:
    """The assumptions about the concrete and its models."""
    concrete = study.concrete
    found = [
        "Creep is proportional to stress. The temperature is about 20 °C, and the humidity is constant.",
        "The models were compared with published values and open implementations, not with their source texts.",
    ]
    for name in study.models:
        if absent := [key for key in MODELS[name].options if key in MIX_FIELDS and key not in concrete.mix]:
            found.append(f"{name} takes its factors for {', '.join(absent)} as 1, because these were not given.")
    if not concrete.is_ageing and any("modulus" in MODELS[name].options for name in study.models):
        found.append("The modulus has its 28-day value at every age. This overestimates it for earlier loading.")
    return found + _unused_by_some_models(study)


def beam_assumptions(beam: Beam) -> list[str]:
    """The assumptions about the concrete and the beam."""
    found = [
        *assumptions(beam.study),
        "The span is simply supported. The slab is uncracked, and its given size is the effective one.",
        "The shear connection does not slip. A partial shear connection gives a larger deflection.",
        "The deflection is from bending alone.",
    ]
    if beam.deflection_limit_ratio:
        found[-1] += f" It does not pass if shear deformation takes it over {SHEAR_ALLOWANCE} times the limit."
    if beam.has_checks:
        found.append(f"The checks cover the whole span up to the age of {beam.final_age:g} days.")
    if beam.method == "en1994":
        found.append("The method en1994 uses the 28-day modulus at every age, whatever concrete.modulus is.")
    if beam.section.gap and beam.study.concrete.h_0 == beam.section.slab["h_c"]:
        found.append("The slab dries from both faces. On steel decking, give an h0_mm of twice the slab's depth.")
    return found


def scatter(request: Uncertainty, p_exceed: Mapping[str, float | None]) -> str:
    """The assumption about the samples, with the share of them that exceeds the deflection limit."""
    coefficients = ", ".join(f"{name} {cov:g}" for name, cov in request.cov.items())
    text = (
        f"The bands use independent lognormal factors with a mean of 1. Their coefficients of variation are "
        f"{coefficients}. The default coefficients are Stanchion's own, and not from a standard. The checks, the "
        "warnings and all values except p_exceed are those of the beam with no scatter."
    )
    for name, share in p_exceed.items():
        if share:
            text += f" By {name}, the deflection exceeds the limit in {100 * share:.3g} % of the samples."
    return text


def _unused_in_concrete(study: Study) -> list[str]:
    """A sentence for each field of the concrete that none of the chosen models uses."""
    concrete = study.concrete
    found = [
        f"concrete.{field} has no effect, because it is used only by {_listed(users)}."
        for field, users in _users(study).items()
        if not set(users) & set(study.models)
    ]
    if "aci209" in study.models and concrete.E_28 is not None and concrete.density != inputs.DEFAULT_DENSITY:
        found.append("concrete.density_kg_m3 has no effect on the modulus of aci209, because E_28_MPa is given.")
    return found


def _unused_by_some_models(study: Study) -> list[str]:
    """A sentence for each chosen model that does not use a field which another chosen model uses."""
    used = {field: users for field, users in _users(study).items() if set(users) & set(study.models)}
    ignored = {model: tuple(field for field, users in used.items() if model not in users) for model in study.models}
    return [f"{model} does not use {_listed(fields)}." for model, fields in ignored.items() if fields]


def _unused_in_beam(beam: Beam) -> list[str]:
    """The sentences of `_unused_in_concrete`, and those for the ages that matter only for shrinkage."""
    study = beam.study
    found = _unused_in_concrete(study)
    if beam.shrinkage:
        return found
    if beam.t_c != inputs.DEFAULT_T_C:
        found.append("t_c_days has no effect on the forces, because shrinkage is false.")
    drying_affects_creep = any(MODELS[name].drying_affects_creep for name in study.models)
    if study.concrete.t_s != inputs.DEFAULT_T_S and not drying_affects_creep:
        found.append("concrete.t_s_days has no effect on the forces, because shrinkage is false.")
    return found


def _users(study: Study) -> Mapping[str, tuple[str, ...]]:
    """For each given field that not every model uses, the models that use it.

    The density of lightweight concrete is not listed: a model either uses it or is out of scope.
    """
    concrete = study.concrete
    given = {}
    if concrete.density != inputs.DEFAULT_DENSITY and not concrete.is_lightweight:
        given["density"] = "density_kg_m3 of 2200 or more"
    given |= {symbol: MIX_FIELDS[symbol] for symbol in concrete.mix}
    if concrete.curing != inputs.DEFAULT_CURING:
        given["curing"] = "curing"
    if not concrete.is_ageing:
        given["modulus"] = "modulus"
    return {
        field: tuple(name for name, model in MODELS.items() if option in model.options)
        for option, field in given.items()
    }


def _listed(words: tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
