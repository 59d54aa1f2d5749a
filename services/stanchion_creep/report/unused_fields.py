"""Names the fields of a request that have no effect on its result.

A stored request has its defaults filled in and may be sent again, so a field counts as given only where it differs
from its default.
"""

from collections.abc import Mapping

from stanchion_creep.method.models import MODELS
from stanchion_creep.request import inputs
from stanchion_creep.request.inputs import Beam, Study, Uncertainty

_DRYING_AFFECTS_CREEP = ("gl2000", "b3")


def warning(sentences: list[str]) -> dict[str, str]:
    """The warning `unused_fields`, if there is anything to say."""
    return {"unused_fields": " ".join(sentences)} if sentences else {}


def in_concrete(study: Study) -> list[str]:
    """A sentence for each field of the concrete that none of the chosen models uses."""
    return [
        f"concrete.{field} has no effect, because it is used only by {_listed(users)}."
        for field, users in _users(study).items()
        if not set(users) & set(study.models)
    ] + _replaced_density(study)


def by_some_models(study: Study) -> list[str]:
    """A sentence for each chosen model that does not use a field which another chosen model uses."""
    used = {field: users for field, users in _users(study).items() if set(users) & set(study.models)}
    ignored = {model: tuple(field for field, users in used.items() if model not in users) for model in study.models}
    return [f"{model} does not use {_listed(fields)}." for model, fields in ignored.items() if fields]


def in_beam(beam: Beam) -> list[str]:
    """The same as `in_concrete`, with the ages that matter only for shrinkage."""
    study = beam.study
    found = in_concrete(study)
    if beam.shrinkage:
        return found
    if beam.t_c != inputs.DEFAULT_T_C:
        found.append("t_c_days has no effect on the forces, because shrinkage is false.")
    if study.concrete.t_s != inputs.DEFAULT_T_S and not set(study.models) & set(_DRYING_AFFECTS_CREEP):
        found.append("concrete.t_s_days has no effect on the forces, because shrinkage is false.")
    return found


def in_uncertainty(request: Uncertainty) -> list[str]:
    """The same as `in_beam`, with the scatter of a shrinkage that is left out."""
    found = in_beam(request.beam)
    if not request.beam.shrinkage and request.cov["shrinkage"] not in (0, inputs.DEFAULT_COV_SHRINKAGE):
        found.append("cov.shrinkage has no effect, because shrinkage is false.")
    return found


def _users(study: Study) -> Mapping[str, tuple[str, ...]]:
    """For each given field that not every model uses, the models that use it.

    The density of lightweight concrete is not listed: a model either uses it or is out of scope.
    """
    concrete = study.concrete
    has_own_density = concrete.density != inputs.DEFAULT_DENSITY and not concrete.is_lightweight
    fields = (
        ("density_kg_m3 of 2200 or more", has_own_density, ("aci209",)),
        ("slump_mm", concrete.slump is not None, ("aci209",)),
        ("fines_percent", concrete.fines is not None, ("aci209",)),
        ("air_percent", concrete.air is not None, ("aci209",)),
        ("cement_kg_m3", concrete.cement_content is not None, ("aci209", "b3")),
        ("w_c", concrete.w_c is not None, ("b3",)),
        ("a_c", concrete.a_c is not None, ("b3",)),
        ("curing", concrete.curing != inputs.DEFAULT_CURING, ("b3",)),
        ("modulus", not concrete.is_ageing, tuple(name for name in MODELS if name != "b3")),
    )
    return {field: users for field, is_given, users in fields if is_given}


def _replaced_density(study: Study) -> list[str]:
    concrete = study.concrete
    if "aci209" in study.models and concrete.E_28 is not None and concrete.density != inputs.DEFAULT_DENSITY:
        return ["concrete.density_kg_m3 has no effect on the modulus of aci209, because E_28_MPa is given."]
    return []


def _listed(words: tuple[str, ...]) -> str:
    return " and ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
