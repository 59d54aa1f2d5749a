"""What a column result says in words: warnings, assumptions and what was not checked."""

import numpy as np

from stanchion.arithmetic import Condition, anywhere, everywhere, item_at
from stanchion.engineering import steel
from stanchion.engineering.standards import EC4
from stanchion.working import Working
from stanchion_columns.method.member.verification import Member, is_round
from stanchion_columns.method.member.worse_cases import span_is_below_ends
from stanchion_columns.method.notation import AXES, OTHER_AXIS
from stanchion_columns.method.section.geometry import Counted
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import Encased, FilledCircular, FilledRectangular
from stanchion_columns.request.inputs import Climate, Column

NOT_CHECKED = (
    "Tension.",
    "Torsion.",
    "Fire.",
    "Load introduction, and longitudinal shear between steel and concrete.",
    "Detailing: links, spacing of the bars and their cover.",
    "The bare steel column during construction.",
    "Sections with crossed I profiles.",
)

SECTION_ALONE = (
    "These are resistances of the cross-section, without α_M, the limit on μ_d, shear or confinement.",
    "The steel takes γ_M0. γ_M1 and the moduli of elasticity belong to the member check, and have no effect here.",
)


def section_warnings(composite: Composite, counted: Counted, working: Working) -> dict[str, str]:
    """The warnings about the concrete and the bars that do not count in full, by their ids."""
    section = counted.section
    _, moved, left_out, low_ratio = counted.reinforcement
    warnings = {}
    if isinstance(section, Encased) and section.is_trimmed:
        b, h = section.counted_size
        warnings["cover_trimmed"] = (
            f"Only {b:g} × {h:g} mm of the {section.b:g} × {section.h:g} mm of concrete is counted ({EC4} 6.7.3.1(2))."
        )
    if not section.filled and not counted.integrals["A_s_all"]:
        warnings["nominal_cage"] = (
            "The section has no bars. Its concrete needs a light cage of bars and links, which must be provided "
            f"({EC4} 6.7.5.2). The resistances do not count that cage."
        )
    if moved:
        warnings["bars_moved"] = (
            f"{moved} bars are not wholly inside the concrete that counts. For strength and stiffness, they are "
            "moved towards the axes until they are just inside it. This is Stanchion's own rule."
        )
    reasons = []
    if left_out:
        reasons.append(f"{left_out} bars are left out, because the concrete that counts has no room for them.")
    if low_ratio:
        reasons.append(
            f"The bars make {100 * low_ratio:.3g} % of the concrete. Bars under 0.3 % are not counted ({EC4} 6.7.5.2)."
        )
    if reasons:
        warnings["bars_ignored"] = " ".join(reasons)
    if composite.has_capped_bars:
        warnings["bars_capped"] = (
            f"The bars make {100 * working['rho_s_real']:.3g} % of the concrete that counts. Only 6 % is counted for "
            f"strength and stiffness ({EC4} 6.7.3.1(3))."
        )
    return warnings


def section_assumptions(composite: Composite) -> list[str]:
    """The assumptions behind the resistances of one cross-section."""
    materials = composite.materials
    section = composite.geometry.section
    assumptions = [
        "Steel and concrete act together fully. The stress blocks are rigid-plastic, and concrete carries no tension.",
        "The clause numbers, and the rules beyond the example of Kostić et al. (2011), are not confirmed against the "
        "text of the standards.",
    ]
    nominal = steel.yield_strength(materials.grade, section.thickest_plate)
    if nominal and materials.f_y > nominal:
        assumptions.append(f"The given f_y is above the {nominal:g} MPa of {materials.grade} at this thickness.")
    if isinstance(section, FilledRectangular) and section.r_out < 2 * section.t:
        assumptions.append(
            "The tube is not cold-formed. A cold-formed tube has larger corner radii, and therefore less steel."
        )
    if not composite.geometry.integrals["A_s_real"]:
        assumptions.append("No bars are counted, so f_sk, E_s and γ_S have no effect.")
    return assumptions


def member_assumptions(column: Column, member: Member) -> list[str]:
    """The assumptions behind a member check, with those of Stanchion's own rules that it used."""
    section = column.cross_section.section
    assumptions = [
        *section_assumptions(member.composite),
        "The given moments include any sway effects of the frame.",
        "The steel alone carries the shear.",
    ]
    if section.filled and isinstance(column.creep, Climate):
        assumptions.append(
            "The tube seals its concrete, so creep is taken at 100 % humidity. RH_percent has no effect."
        )
    if column.confinement and (section.profile or not isinstance(section, FilledCircular)):
        assumptions.append("Confinement is not counted, because it applies only to a circular tube without a core.")
    if not everywhere(member.is_bent):
        assumptions.append("A load with no moment is not checked for bending (6.7.3.5(2)).")
    if short := [x for x in AXES if column.L_cr[x] < column.L]:
        assumptions.append(
            f"The buckling length about {' and '.join(short)} is shorter than the column. It applies to buckling only. "
            "The imperfection and N_cr,eff take the whole length, so check a braced column segment by segment."
        )
    if not column.k1_floor:
        assumptions.append(
            "k₁ may fall below 1, although (6.43) is written with k₁ ≥ 1. The design moment is still at least the "
            "largest first-order moment."
        )
    return assumptions + [f"{rule} This is Stanchion's own rule." for rule in _own_rules(column, member)]


def _own_rules(column: Column, member: Member) -> list[str]:
    rules = []
    for x in AXES:
        if anywhere(raised := member.changes.shear[x]):
            load = _first(raised)
            rules.append(
                f"The shear along {x} is at least the difference of the end moments over the length. In load {load}, "
                f"{item_at(member.cases[f'V_{x}'], load):.4g} kN replaces the given "
                f"{abs(item_at(column.loads.V[x], load)):.4g} kN."
            )
    if anywhere(member.is_bent) and is_round(column, member.composite):
        rules.append(
            "The tube is round, so both axes take the smaller resistance to bending. Except under a span moment, "
            "the axes are turned so that the larger resultant end moment lies on one of them."
        )
    has_moment = (member.cases["M_1_y"] > 0) | (member.cases["M_1_z"] > 0)
    if anywhere(has_moment) and anywhere(has_moment & (member.cases["w"] != 1)):
        rules.append(
            "A moment of up to 1 % of N_Ed e₀ counts as no moment. From there to 5 %, the imperfection e₀ enters "
            "gradually."
        )
    if column.cross_section.materials.gamma_M1 > column.cross_section.materials.gamma_M0:
        rules.append("The interaction curves take γ_M1 on the steel, because it is larger than γ_M0.")
    if anywhere(member.is_bent & (member.gain > 1)):
        rules.append("Unless the shear is high, confinement also raises the interaction curve between points C and A.")
    return rules


def member_warnings(column: Column, member: Member) -> dict[str, str]:
    """The warnings about the lengths and the loads, by their ids."""
    warnings = {}
    if long := [x for x in AXES if column.L_cr[x] > column.L]:
        warnings["long_buckling_length"] = (
            f"The buckling length about {' and '.join(long)} exceeds the column's length. It is used for the "
            "imperfection and N_cr,eff, and β is at least 1. The given moments must still include the frame's sway."
        )
    for x in AXES:
        if anywhere(changed := member.changes.signs[x]):
            load = _first(changed)
            along = OTHER_AXIS[x]
            warnings["shear_below_end_moments"] = (
                f"The end moments about {x} of load {load} have opposite signs. In Stanchion, that means that the "
                "column bends in an S shape (double curvature). The given shear force, "
                f"V_{along} = {abs(item_at(column.loads.V[along], load)):.4g} kN, is too small for that shape. The "
                "moments may come from a program that uses a different sign rule. To be safe, every such load is "
                "checked with equal signs (single curvature). Please check the signs and the shear force. This is "
                "Stanchion's own rule."
            )
        if anywhere(low := span_is_below_ends(column.loads, x)):
            warnings["span_moment_below_ends"] = (
                f"Load {_first(low)} has a span moment about {x} below both end moments of the same sign. "
                "It is taken as the whole moment in the span. A separate check says whether the column also "
                "passes if it is the moment of the lateral load alone."
            )
    return warnings


def _first(loads: Condition) -> int:
    return int(np.argmax(loads))
