"""What a column result says in words: warnings, assumptions and what was not checked."""

from stanchion.arithmetic import anywhere, everywhere, index_of_largest, item_at
from stanchion.engineering import steel
from stanchion_columns.method.member.loads import Actions, span_is_below_ends
from stanchion_columns.method.member.verification import Member, is_round
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import FilledCircular, FilledRectangular
from stanchion_columns.method.solver.shapes import AXES, OTHER_AXIS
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


def section_assumptions(composite: Composite) -> list[str]:
    """The assumptions behind the resistances of one cross-section."""
    materials = composite.materials
    section = composite.geometry.section
    assumptions = [
        "Steel and concrete act together fully, with rigid-plastic stress blocks and no tension in the concrete.",
        "Rules beyond the example of Kostić et al. (2011), and clause numbers, are not confirmed against the "
        "standards' text.",
    ]
    nominal = steel.yield_strength(materials.grade, section.thickest_plate)
    if nominal and materials.f_y > nominal:
        assumptions.append(f"The given f_y is above the {nominal:g} MPa of {materials.grade} at this thickness.")
    if isinstance(section, FilledRectangular) and section.r_out < 2 * section.t:
        assumptions.append(
            "The tube is not cold-formed. A cold-formed tube has larger corner radii, and therefore less steel."
        )
    if not composite.geometry.A_s:
        assumptions.append("No bars are counted, so f_sk, E_s and γ_S have no effect.")
    return assumptions


def member_assumptions(column: Column, member: Member) -> list[str]:
    """The assumptions behind a member check, with those of Stanchion's own rules that it used."""
    section = column.cross_section.section
    assumptions = [
        *section_assumptions(member.curves),
        "The moments given include any sway effects of the frame.",
        "The steel alone carries the shear.",
    ]
    if section.filled and isinstance(column.creep, Climate):
        assumptions.append("The tube seals its concrete: creep is taken at 100 % humidity, whatever RH_percent is.")
    if column.confinement and (section.profile or not isinstance(section, FilledCircular)):
        assumptions.append("Confinement is not counted, because it applies only to a circular tube without a core.")
    if not everywhere(member.bent):
        assumptions.append("A load with no moment is not checked for bending (6.7.3.5(2)).")
    if short := [x for x in AXES if column.L_cr[x] < column.L]:
        assumptions.append(
            f"The buckling length about {' and '.join(short)} is shorter than the column. It serves buckling only: "
            "the imperfection and N_cr,eff take the whole length, so check a braced column segment by segment."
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
        if anywhere(raised := member.actions.shear_raised[x]):
            load = index_of_largest(raised)
            rules.append(
                f"The shear along {x} is at least the difference of the end moments over the length. In load {load}, "
                f"{item_at(member.actions.loads.V[x], load):.4g} kN replaces the given "
                f"{abs(item_at(column.loads.V[x], load)):.4g} kN."
            )
    if anywhere(member.bent) and is_round(column, member.curves):
        rules.append(
            "The tube is round, so both axes take the smaller resistance to bending. Except under a span moment, "
            "the axes are turned so that the larger resultant end moment lies on one of them."
        )
    has_moment = (member.actions.M_1["y"] > 0) | (member.actions.M_1["z"] > 0)
    if anywhere(has_moment & (member.table["bow_factor"] != 1)):
        rules.append(
            "A moment of up to 1 % of N_Ed e₀ counts as no moment. From there to 5 %, the imperfection e₀ enters "
            "gradually."
        )
    if column.cross_section.materials.gamma_M1 > column.cross_section.materials.gamma_M0:
        rules.append("The interaction curves take γ_M1 on the steel, because it is larger than γ_M0.")
    if anywhere(member.bent & (member.table["confinement_gain"] > 1)):
        rules.append("Unless the shear is high, confinement also raises the interaction curve between points C and A.")
    return rules


def member_warnings(column: Column, actions: Actions) -> dict[str, str]:
    """The warnings about the lengths and the loads, by their ids."""
    warnings = {}
    if long := [x for x in AXES if column.L_cr[x] > column.L]:
        warnings["long_buckling_length"] = (
            f"The buckling length about {' and '.join(long)} exceeds the column's length. It is used for the "
            "imperfection and N_cr,eff, and β is at least 1; the moments must still include the frame's sway."
        )
    for x in AXES:
        if anywhere(changed := actions.signs_changed[x]):
            load = index_of_largest(changed)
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
                f"Load {index_of_largest(low)} has a span moment about {x} below both end moments of the same sign. "
                "It is taken as the whole moment in the span. A separate check says whether the column also "
                "passes if it is the moment of the lateral load alone."
            )
    return warnings
