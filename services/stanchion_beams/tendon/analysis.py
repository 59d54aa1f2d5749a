"""The result for a tendon: its force, the limits on that, and the losses and the concrete's stress at sections."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from stanchion.calculation import Context
from stanchion.engineering.standards import EC2
from stanchion.results import Check, Result
from stanchion.schema import Data
from stanchion.working import Working
from stanchion_beams.tendon.method import concrete_limits, concrete_stress, losses, stressing
from stanchion_beams.tendon.method.concrete_limits import Findings
from stanchion_beams.tendon.method.force import DRAW_IN, FRICTION, Lines, curve_at
from stanchion_beams.tendon.method.stressing import Force, Stressing
from stanchion_beams.tendon.report import notes
from stanchion_beams.tendon.request.inputs import Member, Tendon

_STATIONS = 101
_COLUMNS = {"dP_el": "kN", "P_m0": "kN", "sigma_c": "MPa", "dsigma_pr": "MPa", "dP_csr": "kN", "P_mt": "kN"}


def cost(tendon: Tendon) -> float:
    """Estimates the processor time in seconds. Most of it goes into the working of each segment and section."""
    sections = len(tendon.member.sections) if tendon.member else 0
    return 0.002 + 4e-5 * len(tendon.duct.segments) + 2e-4 * sections


def solve(tendon: Tendon, context: Context) -> Result:
    working, done = context.working, stressing.stress(tendon)
    lines, force = Lines(tendon, working), done[-1].locked.force
    lines.tendon()
    lines.friction()
    for own in done:
        lines.stressing(own)
    values = _after_lock_off(tendon, done, lines, working)
    checks = [_jacking(tendon, working), _transfer(tendon, values["P_lock_max_kN"], working)]
    tables = {}
    found = Findings()
    if member := tendon.member:
        tables["sections"], found = _of_member(tendon, member, force, lines, working)
    elif tendon.f_ck is not None:
        found = Findings([concrete_limits.missing_data(notes.NO_SECTIONS)])
    tables["force"] = _stations(tendon, done)
    return Result(
        checks + found.checks,
        values | {"f_ck_t0_min_MPa": found.f_ck_t0_min},
        tables,
        found.warnings,
        notes.assumptions(tendon, found.f_ck_t0_min),
        notes.not_checked(tendon),
    )


def main_values(result: Data) -> Data:
    """With the least force that is left at a section."""
    values, sections = result["values"], result["tables"].get("sections")
    found = {name: value for name, value in values.items() if value is not None}
    return (
        found | {"P_mt_min_kN": None if None in sections["P_mt_kN"] else min(sections["P_mt_kN"])}
        if sections
        else found
    )


def _after_lock_off(tendon: Tendon, done: Sequence[Stressing], lines: Lines, working: Working) -> dict[str, Any]:
    force = done[-1].locked.force
    curve, point = stressing.peak(force)
    highest, mean = float(curve.at(point.g)), stressing.area(force) / tendon.duct.end.x
    working.section("Force after lock-off, and its limits")
    working.step("P_lock_mean", "Mean force", f"S_l{len(done)}/x_{lines.last}", mean, "kN", DRAW_IN)
    name = lines.name(point)
    working.step("P_lock_max", f"Largest force, at x_{name}", curve_at(curve, f"g_{name}"), highest, "kN", DRAW_IN)
    values = {"P_lock_max_kN": highest, "x_lock_max_m": point.x, "P_lock_mean_kN": mean, "start": None, "end": None}
    return values | {
        "end" if own.at_end else "start": {"elongation_mm": own.elongation, "l_set_m": own.l_set} for own in done
    }


def _jacking(tendon: Tendon, working: Working) -> Check:
    if tendon.is_overstressed:
        formula, stress, clause = "0.95*f_p01k", 0.95 * tendon.f_p01k, f"{EC2} 5.10.2.1(2)"
    else:
        formula, stress = "min(0.8*f_pk, 0.9*f_p01k)", min(0.8 * tendon.f_pk, 0.9 * tendon.f_p01k)
        clause = f"{EC2} (5.41)"
    limit = tendon.A_p * stress / 1000
    working.step("P_max_lim", "Limit at the jack", f"A_p*{formula}/1000", limit, "kN", clause)
    return Check.resistance("jacking", "Force at the jack", clause, tendon.P_max, limit, "kN")


def _transfer(tendon: Tendon, P_lock_max: float, working: Working) -> Check:
    """With no elastic loss, since the last tendon to be stressed has none."""
    limit, clause = tendon.A_p * min(0.75 * tendon.f_pk, 0.85 * tendon.f_p01k) / 1000, f"{EC2} (5.43)"
    working.step("P_m0_lim", "Limit after lock-off", "A_p*min(0.75*f_pk, 0.85*f_p01k)/1000", limit, "kN", clause)
    return Check.resistance("transfer", "Largest force after lock-off", clause, P_lock_max, limit, "kN")


def _of_member(
    tendon: Tendon, member: Member, force: Force, lines: Lines, working: Working
) -> tuple[dict[str, Any], Findings]:
    """The table of the sections, with the checks and warnings of the losses and the concrete."""
    losses.record_member(member, working)
    limits = concrete_limits.limits(tendon, member, working)
    forces = []
    found = []
    stresses = []
    for number, section in enumerate(member.sections, 1):
        working.section(f"Losses of one tendon at section {number}")
        forces.append(_force_at(tendon, section.x, force, lines, working))
        found.append(losses.at_section(tendon, member, section, forces[-1], working))
        working.section(f"Stress in the concrete at section {number}")
        stresses.append(concrete_stress.at_section(tendon, member, section, found[-1], working))
    table = {
        "x_m": [section.x for section in member.sections],
        "P_lock_kN": forces,
        **{f"{name}_{unit}": [getattr(own, name) for own in found] for name, unit in _COLUMNS.items()},
        "sigma_c_t0_MPa": [own.transfer.compression if own else None for own in stresses],
        "sigma_c_qp_MPa": [own.permanent.compression if own else None for own in stresses],
    }
    warnings = notes.warnings(member, found)
    if exhausted := notes.exhausted(member, found):
        return table, Findings(exhausted, warnings)
    judge = concrete_limits.against_the_modulus if tendon.f_ck is None else concrete_limits.against_given_strength
    findings = judge(member, [own for own in stresses if own], limits, working)
    return table, replace(findings, warnings=warnings | findings.warnings)


def _force_at(tendon: Tendon, x: float, force: Force, lines: Lines, working: Working) -> float:
    """The force after lock-off in kN, at `x` m from the start."""
    working.given("x", "Distance from the start", x, "m")
    point = tendon.duct.point_at(x)
    curve = stressing.piece_at(force, x).curve
    formula = curve_at(curve, lines.exponent_at(point))
    return working.step("P_lock", "Force after lock-off", formula, float(curve.at(point.g)), "kN", FRICTION)


def _stations(tendon: Tendon, done: Sequence[Stressing]) -> dict[str, Any]:
    duct = tendon.duct
    x = np.linspace(0, duct.end.x, _STATIONS)
    jacking = np.max([own.jacked.curve.at(duct.g_at(x)) for own in done], axis=0)
    return {"x_m": x, "P_jack_kN": jacking, "P_lock_kN": stressing.along(duct, done[-1].locked.force, x)}
