"""The ranges that the models were made for. Only a limit that is broken is listed."""

from dataclasses import replace

from stanchion.engineering import concrete as en1992
from stanchion.results import Check
from stanchion_creep.method.models import Model

_F_CK = {"en1992": (12.0, 90.0), "mc90": (12.0, 80.0)}
_F_CM = {"mc2010": (20.0, 130.0), "aci209": (20.0, 70.0), "gl2000": (16.0, 82.0), "b3": (17.0, 70.0)}

_WITH_LIGHTWEIGHT = ("en1992", "aci209")
_STRONGEST_LIGHTWEIGHT_MPA = 80.0
"""EN 1992-1-1 Table 11.3.1 ends at LC80/88."""

_HEAVIEST_KG_M3 = 2600.0
"""Denser concrete is heavyweight concrete in EN 206. None of the models was made for it."""


def broken_limits(model: Model) -> list[Check]:
    name, source, concrete = model.name, model.source, model.concrete
    checks = [_strength(model), _density(model)]
    if name != "gl2000":
        checks.append(Check.scope(f"{name}_humidity", "Relative humidity", source, concrete.RH, "%", low=40.0))
    if earliest := {"aci209": 7.0, "gl2000": concrete.t_s, "b3": concrete.t_s}.get(name):
        checks.append(Check.scope(f"{name}_age", "Age at first loading", source, model.t_1, "days", low=earliest))
    if name == "b3":
        checks += _mix(model)
    return [check for check in checks if check.verdict != "pass"]


def _strength(model: Model) -> Check:
    """A model whose range is stated in f_ck computes with f_cm, so a given f_cm must not exceed that range either."""
    name = model.name
    id = f"{name}_strength"
    if name in _F_CM:
        low, high = _F_CM[name]
        return Check.scope(id, "Mean strength", model.source, model.f_cm, "MPa", low=low, high=high)
    low, high = _F_CK[name]
    if name == "en1992" and model.concrete.is_lightweight:
        high = _STRONGEST_LIGHTWEIGHT_MPA
    check = Check.scope(id, "Characteristic strength", model.source, model.concrete.f_ck, "MPa", low=low, high=high)
    if check.verdict != "pass":
        return check
    return Check.scope(id, "Mean strength", model.source, model.f_cm, "MPa", high=en1992.mean_strength(high))


def _density(model: Model) -> Check:
    """Four models have no rules for lightweight concrete, and none has rules for heavyweight concrete."""
    low = 0.0 if model.name in _WITH_LIGHTWEIGHT else en1992.LIGHTWEIGHT_BELOW_KG_M3
    density = model.concrete.density
    check = Check.scope(
        f"{model.name}_density", "Density", model.source, density, "kg/m³", low=low, high=_HEAVIEST_KG_M3
    )
    if check.reason and density < low:
        return replace(check, reason=f"{check.reason} For lightweight concrete use {' or '.join(_WITH_LIGHTWEIGHT)}.")
    return check


def _mix(model: Model) -> list[Check]:
    """One check, whose reason names every proportion that is out of range."""
    c = model.concrete
    limits = (
        ("w/c", c.w_c, "", 0.35, 0.85),
        ("a/c", c.a_c, "", 2.5, 13.5),
        ("Cement", c.cement_content, "kg/m³", 160, 720),
    )
    checks = [
        Check.scope("b3_mix", title, model.source, value or 0, unit, low=low, high=high)
        for title, value, unit, low, high in limits
    ]
    broken = [check for check in checks if check.reason]
    reason = " ".join(f"{check.title}: {check.reason}" for check in broken)
    return [replace(check, title="Proportions of the mix", reason=reason) for check in broken[:1]]
