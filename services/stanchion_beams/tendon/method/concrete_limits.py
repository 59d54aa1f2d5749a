"""The limits on the concrete's stress, EN 1992-1-1:2004 (5.42) and 7.2(3), and their checks. Stresses are in MPa."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stanchion.engineering.concrete import tensile_strength, tensile_strength_formula
from stanchion.engineering.standards import EC2
from stanchion.formulas import evaluate
from stanchion.results import Check, is_within
from stanchion.working import SOLVED, Working
from stanchion_beams.tendon.method.concrete_stress import Stages, Stresses
from stanchion_beams.tendon.request.inputs import Member, Tendon

_TRANSFER = f"{EC2} (5.42)"
_CREEP = f"{EC2} 7.2(3)"
_TABLE = f"{EC2} Table 3.1"
_SHARE_AT_TRANSFER = 0.6
_MOST_TENSION = 10
"""No concrete has this tensile strength, in MPa."""


@dataclass(frozen=True)
class Assessment:
    """What the concrete adds to the result. `f_ck_t0_min` is the least strength at stressing, in MPa."""

    checks: list[Check] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)
    f_ck_t0_min: float | None = None


class _Place(NamedTuple):
    """A section at `x` m. The request proves that it `cracks` by this stage, or the estimate says it `may_crack`."""

    x: float
    stresses: Stresses
    cracks: bool
    may_crack: bool


class _Stage(NamedTuple):
    """One stage's check and limit, with its sections."""

    id: str
    title: str
    clause: str
    when: str
    limit: float
    places: list[_Place]


def limits(tendon: Tendon, working: Working) -> None:
    """The limits on compression in MPa, (5.42) and 7.2(3). A missing strength is estimated by Table 3.1 and (3.5)."""
    if tendon.f_ck is None:
        formula = "min(max(10*(E_cm/22000)^(1/0.3) - 8, 12), 90)"
        working.compute("f_ck", "Strength of the concrete, estimated from its modulus", formula, "MPa", _TABLE)
    else:
        working.given("f_ck", "Strength of the concrete", tendon.f_ck, "MPa")
    if tendon.f_ck_t0 is None:
        formula = "min(max((f_ck + 8)*(E_cm_t0/E_cm)^(1/0.3) - 8, 0), f_ck)"
        working.compute("f_ck_t0", "Strength at stressing, from the two moduli", formula, "MPa", f"{EC2} (3.5)")
    else:
        working.given("f_ck_t0", "Strength at stressing", tendon.f_ck_t0, "MPa")
    working.compute("sigma_t0_lim", "Compression limit at transfer", f"{_SHARE_AT_TRANSFER}*f_ck_t0", "MPa", _TRANSFER)
    working.compute("sigma_qp_lim", "Compression limit for linear creep", "0.45*f_ck", "MPa", _CREEP)


def missing_data(reason: str) -> Check:
    """The check that is listed if the request does not have enough data to judge the concrete."""
    return Check.condition("concrete_data", "Data for the concrete's stress", _TRANSFER, reason)


def against_given_strength(member: Member, found: Sequence[Stages], working: Working) -> Assessment:
    """The checks of (5.42) and 7.2(3). If both pass, a further check is listed where the stress may be higher."""
    stages = _stages(member, found, working)
    least = least_strength(found, working)
    checks = []
    for stage in stages:
        place = max(stage.places, key=lambda place: place.stresses.compression)
        title = f"{stage.title}, at {place.x:g} m"
        reason = "The modulus at stressing gives the concrete no strength. Give f_ck_t0_MPa, or stress later."
        demand = place.stresses.compression
        checks.append(Check.resistance(stage.id, title, stage.clause, demand, stage.limit, "MPa", reason=reason))
    if any(check.verdict == "fail" for check in checks):
        return Assessment(checks, {}, least)
    if cracks := _cracks_beyond_limit(stages, is_proven=True):
        reason = " ".join([*cracks, "Check the cracked section with its true shape and its reinforcement."])
        checks.append(Check.condition("uncracked", "The section is uncracked", f"{EC2} 7.1(2)", reason, "out_of_scope"))
    if estimates := _estimates_beyond_limit(stages):
        checks.append(missing_data(" ".join([*estimates, _to_decide(member)])))
    return Assessment(checks, _bounded_cracks(stages), least)


def against_the_modulus(member: Member, found: Sequence[Stages], working: Working) -> Assessment:
    """Without a given strength, a warning if a stress may be above the limit for the estimated strength.

    An `incomplete` check is listed too, unless only the cautious estimate at assumed faces is too high.
    """
    stages = _stages(member, found, working)
    shown = []
    for stage in stages:
        place = max(stage.places, key=lambda place: place.stresses.likely_compression)
        if not is_within(place.stresses.likely_compression, 0, stage.limit):
            shown.append(
                f"At {place.x:g} m the compression {stage.when} reaches {place.stresses.likely_compression:.3g} MPa, "
                f"and the limit is {stage.limit:.3g} MPa."
            )
    findings = shown or _cracks_beyond_limit(stages, is_proven=True) + _estimates_beyond_limit(stages)
    if not findings:
        return Assessment([], _bounded_cracks(stages))
    opening = (
        f"The concrete's stress {'is' if shown else 'may be'} high for its modulus, which suggests an f_ck of about "
        f"{working['f_ck']:.0f} MPa."
    )
    message = " ".join([opening, *findings, _to_decide(member, "f_ck_MPa")])
    return Assessment([missing_data(message)] if shown or member.faces else [], {"concrete_stress": message})


def _stages(member: Member, found: Sequence[Stages], working: Working) -> list[_Stage]:
    """A section cracks where its tension is above f_ctm, by 7.1(2). Once cracked, it carries no tension later."""
    working.section("Tensile strength of the concrete")
    formula = tensile_strength_formula(working["f_ck_t0"], "f_ck_t0")
    f_ctm_t0 = working.compute("f_ctm_t0", "Tensile strength at stressing", formula, "MPa", _TABLE)
    formula = tensile_strength_formula(working["f_ck"])
    f_ctm = working.compute("f_ctm", "Tensile strength at 28 days", formula, "MPa", _TABLE)
    early = []
    late = []
    for section, (transfer, permanent) in zip(member.sections, found, strict=True):
        cracks = _exceeds(transfer.tension, f_ctm_t0)
        may_crack = _exceeds(transfer.cautious_tension, f_ctm_t0)
        early.append(_Place(section.x, transfer, cracks, may_crack))
        cracks = _exceeds(permanent.tension, 0 if cracks else f_ctm)
        may_crack = _exceeds(permanent.cautious_tension, 0 if may_crack else f_ctm)
        late.append(_Place(section.x, permanent, cracks, may_crack))
    title = "Compression in the concrete"
    in_service = "under the quasi-permanent load"
    return [
        _Stage("concrete_transfer", f"{title} at transfer", _TRANSFER, "at transfer", working["sigma_t0_lim"], early),
        _Stage("linear_creep", f"{title} for linear creep", _CREEP, in_service, working["sigma_qp_lim"], late),
    ]


def _exceeds(stress: float, limit: float) -> bool:
    return not is_within(stress, -math.inf, limit)


def _most_cracked(places: Sequence[_Place]) -> _Place | None:
    return max(places, key=lambda place: (place.stresses.cracked_compression, place.stresses.tension), default=None)


def _cracks_beyond_limit(stages: Sequence[_Stage], is_proven: bool) -> list[str]:
    """A sentence for each stage at which cracking could raise the compression above its limit."""
    findings = []
    for stage in stages:
        place = _most_cracked([own for own in stage.places if own.may_crack and own.cracks == is_proven])
        if not place or not _exceeds(bound := place.stresses.cracked_compression, stage.limit):
            continue
        tension = place.stresses.tension if is_proven else place.stresses.cautious_tension
        state = "is cracked" if is_proven else "may be cracked"
        reach = f"may then reach {bound:.3g} MPa" if math.isfinite(bound) else "then has no bound from the given data"
        findings.append(
            f"At {place.x:g} m the section {state} {stage.when}, with a calculated tension of {tension:.3g} MPa. Its "
            f"compression {reach}, and the limit is {stage.limit:.3g} MPa."
        )
    return findings


def _bounded_cracks(stages: Sequence[_Stage]) -> dict[str, str]:
    """The warning for sections that may crack, but whose compression stays within its limit."""
    findings = []
    for stage in stages:
        place = _most_cracked([own for own in stage.places if own.may_crack])
        if place and not _exceeds(bound := place.stresses.cracked_compression, stage.limit):
            findings.append(
                f"At {place.x:g} m the section {'is' if place.cracks else 'may be'} cracked {stage.when}. Its "
                f"compression is then at most {bound:.3g} MPa, and the limit is {stage.limit:.3g} MPa."
            )
    if not findings:
        return {}
    condition = "This holds for a solid rectangle, which A_c, I_c and the faces indicate. Check the crack width."
    return {"cracked": " ".join([*findings, condition])}


def _estimates_beyond_limit(stages: Sequence[_Stage]) -> list[str]:
    """A sentence for each stage at which the cautious estimate, uncracked or else cracked, is above its limit."""
    findings = []
    for stage in stages:
        place = max(stage.places, key=lambda place: place.stresses.cautious_compression)
        if _exceeds(estimate := place.stresses.cautious_compression, stage.limit):
            findings.append(
                f"At {place.x:g} m the compression {stage.when} may reach {estimate:.3g} MPa, and the limit is "
                f"{stage.limit:.3g} MPa."
            )
    return findings or _cracks_beyond_limit(stages, is_proven=False)


def _to_decide(member: Member, *also: str) -> str:
    missing = [*also] if member.faces else [*also, "z_top_mm and z_bottom_mm"]
    if any(section.M_t0 is None for section in member.sections):
        missing.append("each section's M_t0_kNm")
    return f"To decide, give {', and '.join(missing)}."


def least_strength(found: Sequence[Stages], working: Working) -> float | None:
    """The least f_ck(t0) in MPa for which the cautious estimate meets (5.42), or None if no strength is enough.

    Each section must either stay uncracked, or keep both limits when it is cracked.
    """
    compression = 0.0
    tension = 0.0
    for transfer, permanent in found:
        fails_later = _exceeds(permanent.cracked_compression, working["sigma_qp_lim"])
        if_cracked = math.inf if fails_later else transfer.cracked_compression
        if if_cracked / _SHARE_AT_TRANSFER < _strength_for(transfer.cautious_tension):
            compression = max(compression, if_cracked)
        else:
            compression = max(compression, transfer.cautious_compression)
            tension = max(tension, transfer.cautious_tension)
    if tension > _MOST_TENSION:
        return None
    working.section("Least strength at stressing")
    source = "The sections above"
    working.step("sigma_c_req", "Largest compression that must be carried", SOLVED, compression, "MPa", source)
    working.step("sigma_t_req", "Largest tension that must cause no crack", SOLVED, tension, "MPa", source)
    formula = f"max(sigma_c_req/{_SHARE_AT_TRANSFER}, {_strength_formula(tension)})"
    return working.compute("f_ck_t0_min", "Least strength at stressing", formula, "MPa", f"{_TRANSFER}, Table 3.1")


def _strength_formula(tension: float) -> str:
    """The formula of the f_ck whose f_ctm is this tension, by Table 3.1."""
    return "(sigma_t_req/0.3)^1.5" if tension <= tensile_strength(50) else "10*exp(sigma_t_req/2.12) - 18"


def _strength_for(tension: float) -> float:
    return evaluate(_strength_formula(tension), sigma_t_req=max(tension, 0)) if tension <= _MOST_TENSION else math.inf
