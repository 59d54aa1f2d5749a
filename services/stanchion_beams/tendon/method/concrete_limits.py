"""The limits on the concrete's stress, EN 1992-1-1:2004 (5.42) and 7.2(3), and their checks. Stresses are in MPa."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from stanchion.engineering.concrete import mean_strength, tensile_strength
from stanchion.engineering.standards import EC2
from stanchion.results import Check, is_within
from stanchion.working import SOLVED, Working
from stanchion_beams.tendon.method.concrete_stress import Stages, Stresses
from stanchion_beams.tendon.request.inputs import Member, Tendon

_TRANSFER = f"{EC2} (5.42)"
_CREEP = f"{EC2} 7.2(3)"
_TABLE = f"{EC2} Table 3.1"
_SHARE_AT_TRANSFER = 0.6
_SHARE_FOR_CREEP = 0.45
_WEAKEST_CLASS = 12
_STRONGEST_CLASS = 90
_MOST_TENSION = 10
"""No concrete has this tensile strength, in MPa."""


class Limits(NamedTuple):
    """The characteristic strengths at 28 days and at stressing, and the largest compression at each stage."""

    f_ck: float
    f_ck_t0: float
    transfer: float
    creep: float


@dataclass(frozen=True)
class Findings:
    """What the concrete adds to the result. `f_ck_t0_min` is the least strength at stressing, in MPa."""

    checks: list[Check] = field(default_factory=list)
    warnings: dict[str, str] = field(default_factory=dict)
    f_ck_t0_min: float | None = None


class _Place(NamedTuple):
    """A section at `x` m. At this stage or an earlier one, the request proves that it `cracks`, or it `may_crack`."""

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


def limits(tendon: Tendon, member: Member, working: Working) -> Limits:
    """A strength that the request does not give is estimated from the moduli, by Table 3.1 and (3.5)."""
    step = working.step
    if tendon.f_ck is None:
        f_ck = min(max(10 * math.pow(member.E_cm / 22000, 1 / 0.3) - 8, _WEAKEST_CLASS), _STRONGEST_CLASS)
        formula = f"min(max(10*(E_cm/22000)^(1/0.3) - 8, {_WEAKEST_CLASS}), {_STRONGEST_CLASS})"
        step("f_ck", "Strength of the concrete, estimated from its modulus", formula, f_ck, "MPa", _TABLE)
    else:
        f_ck = working.given("f_ck", "Strength of the concrete", tendon.f_ck, "MPa")
    if tendon.f_ck_t0 is None:
        f_ck_t0 = min(max(mean_strength(f_ck) * math.pow(member.E_cm_t0 / member.E_cm, 1 / 0.3) - 8, 0), f_ck)
        formula = "min(max((f_ck + 8)*(E_cm_t0/E_cm)^(1/0.3) - 8, 0), f_ck)"
        step("f_ck_t0", "Strength at stressing, from the two moduli", formula, f_ck_t0, "MPa", f"{EC2} (3.5)")
    else:
        f_ck_t0 = working.given("f_ck_t0", "Strength at stressing", tendon.f_ck_t0, "MPa")
    transfer = _SHARE_AT_TRANSFER * f_ck_t0
    step("sigma_t0_lim", "Compression limit at transfer", f"{_SHARE_AT_TRANSFER}*f_ck_t0", transfer, "MPa", _TRANSFER)
    creep = _SHARE_FOR_CREEP * f_ck
    step("sigma_qp_lim", "Compression limit for linear creep", f"{_SHARE_FOR_CREEP}*f_ck", creep, "MPa", _CREEP)
    return Limits(f_ck, f_ck_t0, transfer, creep)


def missing_data(reason: str) -> Check:
    """The check that is listed if the request does not have enough data to judge the concrete."""
    return Check.condition("concrete_data", "Data for the concrete's stress", _TRANSFER, reason)


def against_given_strength(member: Member, found: Sequence[Stages], allowed: Limits, working: Working) -> Findings:
    """Both limits. Where they hold, a further check is listed if the stresses could be higher than calculated."""
    stages = _stages(member, found, allowed, working)
    least = _least_strength(found, allowed, working)
    checks = []
    for stage in stages:
        place = max(stage.places, key=lambda place: place.stresses.compression)
        title = f"{stage.title}, at {place.x:g} m"
        reason = "By its modulus at stressing, the concrete has no strength yet. Give f_ck_t0_MPa, or stress it later."
        demand = place.stresses.compression
        checks.append(Check.resistance(stage.id, title, stage.clause, demand, stage.limit, "MPa", reason=reason))
    if any(check.verdict == "fail" for check in checks):
        return Findings(checks, {}, least)
    if cracks := _cracks_beyond_limit(stages, is_proven=True):
        reason = " ".join([*cracks, "Check the cracked section with its true shape and its reinforcement."])
        checks.append(Check.condition("uncracked", "The section is uncracked", f"{EC2} 7.1(2)", reason, "out_of_scope"))
    if doubts := _doubts(stages):
        checks.append(missing_data(" ".join([*doubts, _to_decide(member)])))
    return Findings(checks, _bounded_cracks(stages), least)


def against_the_modulus(member: Member, found: Sequence[Stages], estimated: Limits, working: Working) -> Findings:
    """For a request without a strength: a stress that may be above a limit that the modulus suggests gives a warning.

    The pass is withheld too, unless only the cautious estimate at assumed faces is too high.
    """
    stages = _stages(member, found, estimated, working)
    shown = []
    for stage in stages:
        place = max(stage.places, key=lambda place: place.stresses.likely_compression)
        if not is_within(place.stresses.likely_compression, 0, stage.limit):
            shown.append(
                f"At {place.x:g} m the compression {stage.when} reaches {place.stresses.likely_compression:.3g} MPa, "
                f"and the limit is {stage.limit:.3g} MPa."
            )
    findings = shown or _cracks_beyond_limit(stages, is_proven=True) + _doubts(stages)
    if not findings:
        return Findings([], _bounded_cracks(stages))
    opening = (
        f"The concrete's stress {'is' if shown else 'may be'} high for its modulus, which suggests an f_ck of about "
        f"{estimated.f_ck:.0f} MPa."
    )
    message = " ".join([opening, *findings, _to_decide(member, "f_ck_MPa")])
    return Findings([missing_data(message)] if shown or member.faces else [], {"concrete_stress": message})


def _stages(member: Member, found: Sequence[Stages], allowed: Limits, working: Working) -> list[_Stage]:
    """A section cracks where its tension is above f_ctm, by 7.1(2). Once cracked, it carries no tension later."""
    working.section("Tensile strength of the concrete")
    f_ctm_t0 = _tensile_strength("f_ctm_t0", "Tensile strength at stressing", "f_ck_t0", allowed.f_ck_t0, working)
    f_ctm = _tensile_strength("f_ctm", "Tensile strength at 28 days", "f_ck", allowed.f_ck, working)
    early = []
    late = []
    for section, (transfer, permanent) in zip(member.sections, found, strict=True):
        first = _Place(
            section.x, transfer, _exceeds(transfer.tension, f_ctm_t0), _exceeds(transfer.cautious_tension, f_ctm_t0)
        )
        cracks = _exceeds(permanent.tension, 0 if first.cracks else f_ctm)
        may_crack = _exceeds(permanent.cautious_tension, 0 if first.may_crack else f_ctm)
        early.append(first)
        late.append(_Place(section.x, permanent, cracks, may_crack))
    title = "Compression in the concrete"
    return [
        _Stage("concrete_transfer", f"{title} at transfer", _TRANSFER, "at transfer", allowed.transfer, early),
        _Stage(
            "linear_creep", f"{title} for linear creep", _CREEP, "under the quasi-permanent load", allowed.creep, late
        ),
    ]


def _exceeds(stress: float, limit: float) -> bool:
    return not is_within(stress, -math.inf, limit)


def _tensile_strength(symbol: str, title: str, of: str, f_ck: float, working: Working) -> float:
    formula = f"0.3*{of}^(2/3)" if f_ck <= 50 else f"2.12*ln(1 + ({of} + 8)/10)"
    return working.step(symbol, title, formula, tensile_strength(f_ck), "MPa", _TABLE)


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


def _doubts(stages: Sequence[_Stage]) -> list[str]:
    """Where the cautious estimate, uncracked or else cracked, is above a limit."""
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


def _least_strength(found: Sequence[Stages], allowed: Limits, working: Working) -> float | None:
    """The least f_ck(t0) at which the cautious estimate holds at transfer, or None if no strength is enough.

    Each section must either stay uncracked, or keep both limits when it is cracked.
    """
    compression = 0.0
    tension = 0.0
    for transfer, permanent in found:
        if_cracked = (
            math.inf if _exceeds(permanent.cracked_compression, allowed.creep) else transfer.cracked_compression
        )
        if if_cracked / _SHARE_AT_TRANSFER < _strength_for(transfer.cautious_tension)[0]:
            compression = max(compression, if_cracked)
        else:
            compression = max(compression, transfer.cautious_compression)
            tension = max(tension, transfer.cautious_tension)
    for_tension, formula = _strength_for(tension)
    if math.isinf(for_tension):
        return None
    working.section("Least strength at stressing")
    source = "The sections above"
    working.step("sigma_c_req", "Largest compression that it must carry", SOLVED, compression, "MPa", source)
    working.step("sigma_t_req", "Largest tension that must not crack it", SOLVED, tension, "MPa", source)
    least = max(compression / _SHARE_AT_TRANSFER, for_tension)
    formula = f"max(sigma_c_req/{_SHARE_AT_TRANSFER}, {formula})"
    return working.step("f_ck_t0_min", "Least strength at stressing", formula, least, "MPa", f"{_TRANSFER}, Table 3.1")


def _strength_for(tension: float) -> tuple[float, str]:
    """The f_ck whose f_ctm is this tension, by Table 3.1, and its formula."""
    if tension <= tensile_strength(50):
        return math.pow(max(tension, 0) / 0.3, 1.5), "(sigma_t_req/0.3)^1.5"
    strength = 10 * math.exp(tension / 2.12) - 18 if tension <= _MOST_TENSION else math.inf
    return strength, "10*exp(sigma_t_req/2.12) - 18"
