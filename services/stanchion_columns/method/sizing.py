"""Checks many candidates at once, with the formulas of a single check."""

from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Condition, Value
from stanchion.engineering import concrete
from stanchion.formulas import evaluate
from stanchion.results import SLACK
from stanchion.working import Working, unrecorded
from stanchion_columns.method import scope
from stanchion_columns.method.member.verification import check_member
from stanchion_columns.method.section import geometry, resistance
from stanchion_columns.method.section.section_types import Encased
from stanchion_columns.request.inputs import CrossSection
from stanchion_columns.request.member import column_from
from stanchion_columns.request.section import materials_from
from stanchion_columns.request.sizing import BuiltSection, Sizing

_STEEL_KG_M3 = 7850
_CONCRETE_KG_M3 = 2400


class Candidate(NamedTuple):
    """A candidate that passes. Candidates are ranked by these fields in this order. The first two are rounded."""

    objective: float
    mass: float
    f_ck: float
    i_profile: int
    i_size: int
    i_concrete: int
    i_bars: int
    steel_mass_kg_m: float
    mass_kg_m: float
    cost_per_m: float | None
    utilisation: float


def passing_candidates(sizing: Sizing, built: list[BuiltSection]) -> list[Candidate]:
    """Those of the sections, in each concrete, whose verdict is `pass`.

    Each section in each concrete is a row of the arrays, and each load is a column.
    """
    i_section, i_concrete = np.divmod(np.arange(len(built) * len(sizing.concretes)), len(sizing.concretes))
    shape = geometry.of_many([geometry.count(item.section, item.bars) for item in built], i_section)
    f_y = np.array([item.f_y for item in built])[i_section, None]
    f_ck = np.array([concrete.F_CK[name] for name in sizing.concretes])[i_concrete, None]
    E_cm = evaluate(concrete.SECANT_MODULUS, f_cm=evaluate(concrete.MEAN_STRENGTH, f_ck=f_ck))
    given = {"f_y_MPa": f_y, "E_cm_MPa": E_cm} | sizing.member["materials"]
    materials = materials_from(sizing.member["steel"], f_ck, given)

    working = unrecorded()
    composite = resistance.of_many(shape, materials, working)
    limits = scope.of_section(shape.section, working)
    member = check_member(column_from(sizing.member, CrossSection(shape.section, (), materials)), composite, working)
    passes: Condition = member.worst_utilisation <= 1 + SLACK
    for limit in (*limits, scope.of_slenderness(member.cases["lambda_max"])):
        passes = passes & limit.is_met
    rows = np.flatnonzero(np.all(passes, axis=1))

    steel_kg, bars_kg, concrete_m3 = (np.ravel(amount)[rows] for amount in quantities(shape, working))
    amounts = {"steel_mass": steel_kg + bars_kg, "mass": steel_kg + bars_kg + concrete_m3 * _CONCRETE_KG_M3}
    amounts["cost"] = np.full(len(rows), None)
    if prices := sizing.prices:
        per_m3 = np.array([prices["concrete_per_m3"][name] for name in sizing.concretes])[i_concrete[rows]]
        amounts["cost"] = steel_kg * prices["steel_per_kg"] + bars_kg * prices["bars_per_kg"] + concrete_m3 * per_m3
    utilisation = np.max(member.utilisation, axis=1)[rows]
    columns = (
        amounts[sizing.objective],
        f_ck[rows, 0],
        i_section[rows],
        i_concrete[rows],
        *amounts.values(),
        utilisation,
    )
    candidates = []
    for objective, strength, section, mix, steel, mass, cost, ratio in zip(*(c.tolist() for c in columns), strict=True):
        profile, size, bars = built[section].indices
        order = (round(objective, 2), round(mass, 2), strength, profile, size, mix, bars)
        candidates.append(Candidate(*order, steel, mass, cost, ratio))
    return candidates


def quantities(shape: geometry.Geometry, working: Working[Value]) -> tuple[Value, Value, Value]:
    """The steel in kg, the bars in kg and the concrete in m³ of a metre of column, whether they count or not."""
    A_bars = shape.integrals["A_s_all"]
    if isinstance(shape.section, Encased):
        A_filled = working["b_c"] * working["h_c"] - working["A_a"]
    else:
        A_filled = working["A_c"] + working["A_s_real"]
    return working["A_a"] * _STEEL_KG_M3 / 1e6, A_bars * _STEEL_KG_M3 / 1e6, (A_filled - A_bars) / 1e6
