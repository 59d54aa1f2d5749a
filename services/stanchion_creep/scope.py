"""The ranges that the models were made for. Only a limit that is broken is listed."""

from dataclasses import replace

from stanchion.results import Check
from stanchion_creep.models import Model

_F_CK = {"en1992": (12.0, 90.0), "mc90": (12.0, 80.0)}
_F_CM = {"mc2010": (20.0, 130.0), "aci209": (20.0, 70.0), "gl2000": (16.0, 82.0), "b3": (17.0, 70.0)}


def broken_limits(model: Model) -> list[Check]:
    name, source, concrete = model.name, model.source, model.concrete
    which, strength = ("Characteristic", concrete.f_ck) if name in _F_CK else ("Mean", model.f_cm)
    low, high = (_F_CK | _F_CM)[name]
    checks = [Check.scope(f"{name}_strength", f"{which} strength", source, strength, "MPa", low=low, high=high)]
    if name != "gl2000":
        checks.append(Check.scope(f"{name}_humidity", "Relative humidity", source, concrete.RH, "%", low=40.0))
    if earliest := {"aci209": 7.0, "gl2000": concrete.t_s, "b3": concrete.t_s}.get(name):
        checks.append(Check.scope(f"{name}_age", "Age at first loading", source, model.t_1, "days", low=earliest))
    if name == "b3":
        checks += _mix(model)
    return [check for check in checks if check.verdict != "pass"]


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
