"""`beams/tendon`: the force along a post-tensioned tendon, its losses, and the stress in the concrete."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC2
from stanchion.results import Result
from stanchion.working import Working
from stanchion_beams.tendon.method import concrete_limits, concrete_stress, losses, stressing
from stanchion_beams.tendon.method.concrete_limits import Assessment
from stanchion_beams.tendon.method.force import TendonForce, jacking_check, transfer_check
from stanchion_beams.tendon.report import figures, notes, outputs
from stanchion_beams.tendon.request import schemas
from stanchion_beams.tendon.request.inputs import Member, Tendon


def solve(tendon: Tendon, context: Context) -> Result:
    """The force after lock-off and its limits. With a member, also the losses and the checks of the concrete."""
    working = context.working
    anchors = stressing.stress(tendon)
    force = TendonForce(tendon, anchors, working)
    force.record_inputs()
    force.friction()
    at_anchors = {
        anchor.name: {"elongation_mm": force.jacking(anchor), "l_set_m": force.lock_off(anchor)} for anchor in anchors
    }
    values = force.after_lock_off() | {"start": at_anchors["start"], "end": at_anchors.get("end")}
    checks = [jacking_check(tendon, working), transfer_check(working)]

    tables = {}
    concrete = Assessment()
    if tendon.member:
        tables["sections"], concrete = _at_sections(tendon, tendon.member, force, working)
    elif tendon.f_ck is not None:
        concrete = Assessment([concrete_limits.missing_data(notes.NO_SECTIONS)])
    tables["force"] = outputs.force_table(tendon.duct, anchors)
    return Result(
        checks + concrete.checks,
        values | {"f_ck_t0_min_MPa": concrete.f_ck_t0_min},
        tables,
        concrete.warnings,
        notes.assumptions(tendon, concrete.f_ck_t0_min),
        notes.not_checked(tendon),
    )


def _at_sections(
    tendon: Tendon, member: Member, force: TendonForce, working: Working
) -> tuple[dict[str, Any], Assessment]:
    """The table of the sections, with the checks and warnings of the losses and the concrete."""
    losses.record_member(member, working)
    concrete_limits.limits(tendon, working)
    forces = []
    stresses = []
    for number, section in enumerate(member.sections, 1):
        working.section(f"Losses of one tendon at section {number}")
        force.at_section(section.x)
        forces.append(losses.at_section(member, section, working))
        has_force = forces[-1].P_mt is not None
        stresses.append(concrete_stress.at_section(tendon, member, number, working) if has_force else None)
    table = outputs.section_table(member, forces, stresses)
    warnings = notes.warnings(member, forces)
    if exhausted := notes.exhausted(member, forces):
        return table, Assessment(exhausted, warnings)
    assess = concrete_limits.against_the_modulus if tendon.f_ck is None else concrete_limits.against_given_strength
    concrete = assess(member, [stages for stages in stresses if stages], working)
    return table, replace(concrete, warnings=warnings | concrete.warnings)


def cost(tendon: Tendon) -> float:
    """Estimates the CPU seconds. Most of them go into the working of each segment and section."""
    sections = len(tendon.member.sections) if tendon.member else 0
    return 0.002 + 4e-5 * len(tendon.duct.segments) + 2e-4 * sections


TENDON = Calculation(
    name="beams/tendon",
    title="Force in a post-tensioned tendon",
    standard=f"{EC2} 5.10",
    description="Gives the force along a tendon after friction and draw-in, the elongations at the jack, and the "
    "elastic and time-dependent losses. It checks the force in the steel and the compression in the concrete.",
    schema=schemas.TendonRequest(),
    build=schemas.tendon_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parents[1] / "examples" / "tendon.json",
    values=outputs.VALUES,
    tables=outputs.TABLES,
    main_values=outputs.main_values,
    figures=figures.plots,
    listings=figures.listings,
    corrections=outputs.CORRECTIONS,
)
