"""`columns/size`: checks every candidate, some hundreds at once, and ranks those that pass."""

import heapq
import math
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from stanchion.calculation import Context, Progress
from stanchion.engineering import concrete, steel
from stanchion.engineering.standards import EC4
from stanchion.results import SLACK, Check, Result
from stanchion.schema import Data, Schema
from stanchion.working import UNRECORDED
from stanchion_columns import check
from stanchion_columns.method import scope
from stanchion_columns.method.member.verification import respond
from stanchion_columns.method.section import bars, geometry
from stanchion_columns.method.section import resistance as composite
from stanchion_columns.method.section.geometry import Counted
from stanchion_columns.method.section.section_types import Encased
from stanchion_columns.report import notes
from stanchion_columns.request.inputs import CrossSection
from stanchion_columns.request.member import CheckRequest, column_from
from stanchion_columns.request.section import TYPES, bar_items, materials_from
from stanchion_columns.request.sizing import Sizing

STEEL_KG_M3, CONCRETE_KG_M3 = 7850, 2400

_INDICES = ("i_profile", "i_size", "i_concrete", "i_bars")
_NUMBERS = ("steel_mass_kg_m", "mass_kg_m", "cost_per_m", "utilisation")
_PART_SECONDS = 0.5
_ROWS_AT_ONCE = 20_000
_SECTIONS_AT_ONCE = 200

Row = list[Any]
"""A passing candidate: what it is ordered by (objective, mass, f_ck and its four indices), and then its numbers."""


def cost(sizing: Sizing) -> float:
    return sizing.sections * (1.5e-4 + len(sizing.concretes) * (1e-5 + 2e-6 * len(sizing.member["loads"])))


def parts(sizing: Sizing) -> int:
    return min(math.ceil(cost(sizing) / _PART_SECONDS), sizing.sections, 1000)


def search(sizing: Sizing, part: int, progress: Progress) -> Data:
    """One part's counts, and its best rows."""
    first, last = (sizing.sections * k // parts(sizing) for k in (part, part + 1))
    at_once = max(1, min(_SECTIONS_AT_ONCE, _ROWS_AT_ONCE // (len(sizing.concretes) * len(sizing.member["loads"]))))
    impossible, passing, best = 0, 0, list[Row]()
    for start in range(first, last, at_once):
        progress((start - first) / (last - first))
        tried = [sizing.indices(number) for number in range(start, min(start + at_once, last))]
        built = [(indices, *found) for indices in tried if (found := _build(sizing, indices))]
        rows = _passing(sizing, built) if built else []
        impossible, passing = impossible + (len(tried) - len(built)) * len(sizing.concretes), passing + len(rows)
        best = heapq.nsmallest(sizing.top, best + rows)
    return {"impossible": impossible, "passing": passing, "best": best}


def conclude(sizing: Sizing, found: list[Data], context: Context) -> Result:
    best = heapq.nsmallest(sizing.top, (row for part in found for row in part["best"]))
    values = {"candidates": sizing.sections * len(sizing.concretes)}
    values |= {name: sum(part[name] for part in found) for name in ("impossible", "passing")}
    ranking: Data = {name: [row[3 + k] for row in best] for k, name in enumerate(_INDICES)}
    ranking["name"] = [_name(sizing, *row[3:7]) for row in best]
    ranking |= {name: [row[7 + k] for row in best] for k, name in enumerate(_NUMBERS)}
    if not best:
        reason = f"None of the {values['candidates']:,} candidates passes; {values['impossible']:,} cannot be built."
        none = Check(
            "candidates",
            "A candidate passes",
            f"{EC4} 6.7.3",
            "fail",
            reason=reason,
            unbounded=True,
            extra={"load": None},
        )
        return Result(
            [none], values, {"ranking": ranking}, {"no_candidate": reason}, (), notes.NOT_CHECKED, extra={"best": None}
        )
    profile, size, mix, layout = best[0][3:7]
    section = {"type": sizing.kind} | sizing.section(profile, size, layout)
    request = {"section": section, "concrete": sizing.concretes[mix]} | sizing.member
    winner = check.solve(column_from(_CHECK.validated(request)), context)
    return replace(winner, values=values, tables={"ranking": ranking}, extra={"best": request})


def main_values(result: Data) -> Data:
    """The winner, and the counts."""
    ranking = result["tables"]["ranking"]
    winner = {name: ranking[name][0] if ranking[name] else None for name in ("name", *_NUMBERS[:3])}
    return {"best": winner, **result["values"]}


_CHECK = CheckRequest()


@cache
def _schema(kind: str) -> Schema:
    return TYPES[kind][1]()


def _build(sizing: Sizing, indices: tuple[int, int, int]) -> tuple[Counted, float] | None:
    """The section and its f_y, unless a check would refuse it."""
    data = sizing.section(*indices)
    # Its bars are loaded already, so only their places are judged again.
    if (loaded := _schema(sizing.kind).read_sound(data | {"bars": []})) is None:
        return None
    section, items = TYPES[sizing.kind][1].section(loaded), bar_items(data)
    f_y = sizing.member["materials"].get("f_y_MPa") or steel.yield_strength(
        sizing.member["steel"], section.thickest_plate
    )
    if f_y is None or any(bars.faults(section, items)):
        return None
    return geometry.count(section, tuple(bars.place(section, items))), f_y


def _passing(sizing: Sizing, built: list[tuple[tuple[int, int, int], Counted, float]]) -> list[Row]:
    """Each section in each concrete is a row of every array, and each load a column."""
    of_section, of_concrete = np.divmod(np.arange(len(built) * len(sizing.concretes)), len(sizing.concretes))
    shape = geometry.of_many([counted for _, counted, _ in built], of_section)
    strengths = [concrete.F_CK[name] for name in sizing.concretes]
    moduli = [concrete.secant_modulus(concrete.mean_strength(f_ck)) for f_ck in strengths]
    f_ck, E_cm = (np.array(values)[of_concrete, None] for values in (strengths, moduli))
    given = {"f_y_MPa": np.array([f_y for *_, f_y in built])[of_section, None], "E_cm_MPa": E_cm} | sizing.member[
        "materials"
    ]
    materials = materials_from(sizing.member["steel"], f_ck, given)
    sections = composite.resistances(shape, materials, UNRECORDED)
    member = respond(column_from(sizing.member, CrossSection(shape.section, (), materials)), sections, UNRECORDED)
    utilisation = member.utilisation.max(axis=1)
    passes = member.utilisation_with_doubts.max(axis=1, keepdims=True) <= 1 + SLACK
    for limit in (
        *scope.of_section(sections, UNRECORDED),
        scope.of_slenderness(member.slenderness.max(axis=1, keepdims=True)),
    ):
        passes &= limit.holds

    steel_kg, bars_kg = (area[:, 0] * STEEL_KG_M3 / 1e6 for area in (shape.A_a, shape.A_all_bars))
    filled = (
        shape.section.b * shape.section.h - shape.A_a
        if isinstance(shape.section, Encased)
        else shape.A_c + shape.A_s_real
    )
    volume = (filled - shape.A_all_bars)[:, 0] / 1e6
    numbers = {"steel_mass": steel_kg + bars_kg, "mass": steel_kg + bars_kg + volume * CONCRETE_KG_M3}
    numbers["cost"] = np.full(len(volume), None)
    if prices := sizing.prices:
        by_class = np.array([prices["concrete_per_m3"][name] for name in sizing.concretes])[of_concrete]
        numbers["cost"] = steel_kg * prices["steel_per_kg"] + bars_kg * prices["bars_per_kg"] + volume * by_class
    rows, kept = [], np.flatnonzero(passes)
    columns = (numbers[sizing.objective], of_section, of_concrete, *numbers.values(), utilisation)
    for objective, section, mix, *found in zip(*(column[kept].tolist() for column in columns), strict=True):
        profile, size, layout = built[section][0]
        rows.append([round(objective, 2), round(found[1], 2), strengths[mix], profile, size, mix, layout, *found])
    return rows


def _name(sizing: Sizing, profile: int, size: int, mix: int, layout: int) -> str:
    shape, sizes = sizing.profiles[profile].get("profile"), sizing.sizes[size]
    steel_name = (
        shape if not isinstance(shape, dict) else "I " + " × ".join(f"{value:g}" for value in list(shape.values())[:4])
    )
    outer = " × ".join(f"{sizes[name]:g}" for name in ("d_mm", "b_mm", "h_mm", "t_mm") if name in sizes)
    items = bar_items({"bars": sizing.layouts[layout]})
    rods = " + ".join(
        f"{item.count} Ø{item.d:g}" if isinstance(item, bars.Ring) else f"{item.copies} Ø{2 * item.r:g}"
        for item in items
    )
    whole = " in ".join(filter(None, (steel_name, ("Ø" if "d_mm" in sizes else "") + outer)))
    return f"{whole}, {sizing.concretes[mix]}, {rods or 'no bars'}"
