"""Checks a concrete against the range that a model was made for."""

from dataclasses import replace

from stanchion.engineering.concrete import LIGHTWEIGHT_BELOW_KG_M3, mean_strength
from stanchion.results import Check
from stanchion_creep.method.models import MODELS, Model
from stanchion_creep.method.models.base import MIX_LINES

_HEAVIEST_KG_M3 = 2600.0
"""Denser concrete is heavyweight concrete in EN 206. None of the models was made for it."""


def broken_limits(model: Model) -> list[Check]:
    """An `out_of_scope` check for each limit that the concrete breaks. A limit that holds is not listed."""
    concrete = model.concrete
    earliest = concrete.t_s if model.drying_affects_creep else model.earliest_loading
    checks = [
        _strength(model),
        _density(model),
        Check.scope(f"{model.name}_humidity", "Relative humidity", model.source, concrete.RH, "%", low=model.lowest_RH),
        Check.scope(f"{model.name}_age", "Age at first loading", model.source, model.t_1, "days", low=earliest),
        *_mix(model),
    ]
    return [check for check in checks if check.verdict != "pass"]


def _strength(model: Model) -> Check:
    """A model whose range is stated in f_ck computes with f_cm, so a given f_cm must not exceed that range either."""
    id = f"{model.name}_strength"
    if model.f_cm_range:
        low, high = model.f_cm_range
        return Check.scope(id, "Mean strength", model.source, model.f_cm, "MPa", low=low, high=high)
    low, high = model.f_ck_range
    check = Check.scope(id, "Characteristic strength", model.source, model.concrete.f_ck, "MPa", low=low, high=high)
    if check.verdict != "pass":
        return check
    return Check.scope(id, "Mean strength", model.source, model.f_cm, "MPa", high=mean_strength(high))


def _density(model: Model) -> Check:
    id = f"{model.name}_density"
    density = model.concrete.density
    low = 0.0 if model.covers_lightweight else LIGHTWEIGHT_BELOW_KG_M3
    check = Check.scope(id, "Density", model.source, density, "kg/m³", low=low, high=_HEAVIEST_KG_M3)
    if check.reason and density < low:
        others = " or ".join(name for name, other in MODELS.items() if other.covers_lightweight)
        return replace(check, reason=f"{check.reason} For lightweight concrete use {others}.")
    return check


def _mix(model: Model) -> list[Check]:
    """At most one check. Its reason names every proportion that is out of range."""
    broken = []
    for symbol, low, high in model.mix_ranges:
        title, unit = MIX_LINES[symbol]
        value = model.concrete.mix[symbol]
        check = Check.scope(f"{model.name}_mix", title, model.source, value, unit, low=low, high=high)
        if check.reason:
            broken.append(check)
    reason = " ".join(f"{check.title}: {check.reason}" for check in broken)
    return [replace(check, title="Proportions of the mix", reason=reason) for check in broken[:1]]
