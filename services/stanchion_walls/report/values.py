"""The values and the tables of a wall's result, and how those of subsets of the variable loads are merged."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from stanchion.arithmetic import Value
from stanchion.results import Check, Result
from stanchion_walls.method.actions import Resultant
from stanchion_walls.method.analysis import Analysis, Outcome
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.load_cases import OWN
from stanchion_walls.method.overall import CriticalCircle
from stanchion_walls.method.pressure.thrust import Thrust
from stanchion_walls.method.solvers.wedge_pressure import WedgeThrust
from stanchion_walls.report import checks
from stanchion_walls.request.inputs import GAMMA_W, Design

Row = tuple[Value | str | None, ...]
Points = list[tuple[float, float]]
"""The (y, p) of a diagram, from the top down."""

_LOAD_CASES = ("combination", "case", "V_kN_m", "H_kN_m", "M_stb_kNm_m", "M_dst_kNm_m", "e_m")
_ENVELOPE = ("distance_m", "V_max_kN_m", "M_max_kNm_m", "V_min_kN_m", "M_min_kNm_m")
_CIRCLE = ("F", "x_m", "y_m", "R_m", "crack_depth_m")
_POINTS_UNDER_LOADS = 40
_MEMBERS = ("stem_", "toe_", "heel_", "key_")
_OF_BEARING = ("V_kN_m", "H_kN_m", "e_m", "B_eff_m")
_ROUND_OFF = 1e-9


def of_analysis(analysis: Analysis) -> dict[str, Any]:
    """The values of the wall, and those of each combination."""
    wall = analysis.wall
    return {
        "W_wall_kN_m": wall.working["V_concrete"],
        "W_soil_kN_m": wall.working["V_soil"],
        "h_m": wall.plane.top.value,
        "D_m": wall.site.D,
        **{item.combination.name: _of_combination(item) if item.governing else {} for item in analysis.outcomes},
    }


def with_approaches(design: Design, result: Result) -> dict[str, Any]:
    """A result's values with each approach's highest utilisation, and with the check that governs them all."""
    utilisations = {}
    governing = {}
    for approach in design.approaches:
        own = checks.of_approach(approach, design, result.checks)
        governing[approach] = max(own, key=_severity)
        known = [check.utilisation for check in own if check.utilisation is not None]
        utilisations[approach] = max(known) if len(known) == len(own) else None
    approach = max(governing, key=lambda name: _severity(governing[name]))
    worst = governing[approach]
    named = {
        "approach": approach,
        "combination": worst.extra["combination"],
        "check": worst.id,
        "case": worst.extra["case"],
    }
    of_wall = {name: value for name, value in result.values.items() if not isinstance(value, dict)}
    return of_wall | {"utilisation": utilisations, "governing": named} | dict(result.values)


def tables(analysis: Analysis, has_members: bool) -> dict[str, Any]:
    """The pressure diagrams, the load cases, the member forces and the slices of the worst slip circle."""
    pressures: list[Row] = []
    load_cases: list[Row] = []
    for combination in (item.combination for item in analysis.outcomes if item.governing):
        pressures += [(combination.name, *point) for point in _pressure_points(combination)]
        for solved in combination.cases:
            load = solved.design.resultant
            e = _eccentricity(solved.resisted.resultant)
            load_cases.append((combination.name, solved.case.name, load.V, load.H, load.M_stb, load.M_dst, e))
    found = {
        "pressure": table(("combination", "y_m", "p_kPa", "u_kPa"), pressures),
        "load_cases": table(_LOAD_CASES, load_cases),
    }
    if has_members:
        found["members"] = _members(analysis.outcomes)
    highest = -1.0
    for item in analysis.outcomes:
        for check, required, circle, _ in item.slips:
            if circle and required / circle.F > highest:
                highest = required / circle.F
                found["slices"] = _slices(f"{item.combination.name}_{check}", circle)
    return found


def merged(result: Result, other: Result, subset: str) -> tuple[Result, bool]:
    """`result` with whatever is worse in `other`, which is that of a subset. Also whether anything is worse there."""
    by_combination = {name: dict(own) for name, own in result.values.items() if isinstance(own, dict)}
    others = {check.id: check for check in other.checks}
    checks = []
    governs = False
    for check in result.checks:
        rival = others.get(check.id, check)
        if rival.rank <= check.rank + _ROUND_OFF:
            checks.append(check)
            continue
        governs = True
        checks.append(replace(rival, extra={**rival.extra, "case": f"{rival.extra['case']}, {subset}"}))
        name = check.extra["combination"]
        kind = check.id.removeprefix(f"{name}_")
        if kind == "bearing":
            by_combination[name] |= {key: other.values[name][key] for key in _OF_BEARING}
        elif kind.startswith("overall"):
            by_combination[name][kind] = other.values[name][kind]
    for name, own in by_combination.items():
        for key in [key for key in own if key.startswith(_MEMBERS) and own[key] is not None]:
            force = other.values[name][key]
            if force is None or force > own[key] + _ROUND_OFF:
                own[key] = force
                governs = True
    tables = dict(result.tables)
    cases = {**other.tables["load_cases"], "case": [f"{case}, {subset}" for case in other.tables["load_cases"]["case"]]}
    tables["load_cases"] = {name: [*column, *cases[name]] for name, column in tables["load_cases"].items()}
    if "members" in tables:
        tables["members"] = _envelope(tables["members"], other.tables["members"])
    if _worst_circle(other.checks) > _worst_circle(result.checks) + _ROUND_OFF:
        tables["slices"] = other.tables["slices"]
    return replace(result, checks=checks, values={**result.values, **by_combination}, tables=tables), governs


def table(names: Sequence[str], rows: list[Row]) -> dict[str, Any]:
    """The columns of some rows, by name."""
    columns = zip(*rows, strict=True) if rows else [()] * len(names)
    return dict(zip(names, columns, strict=True))


def _with_variable_loads(combination: Combination) -> Thrust:
    """The request's own diagram on the wall's plane, with the variable loads present."""
    return combination.thrust_on(combination.wall.plane, combination.variable_loads(True), OWN).thrust


def _of_combination(outcome: Outcome) -> dict[str, Any]:
    combination = outcome.combination
    thrust = _with_variable_loads(combination)
    gamma_G = combination.factors.G
    values: dict[str, Any] = {
        "K_h": thrust.diagram.K_foot,
        "crack_depth_m": thrust.crack,
        "E_h_kN_m": gamma_G * thrust.total("H", thrust.earth, thrust.loads),
        "E_v_kN_m": gamma_G * thrust.total("V", thrust.earth, thrust.loads),
    }
    if combination.wall.site.fill_loads:
        values["E_loads_kN_m"] = gamma_G * thrust.total("H", thrust.loads)
    if thrust.seismic:
        values["dE_h_kN_m"] = gamma_G * max(thrust.total("H", increment) for increment, *_ in thrust.seismic.values())
    for kind, solved, is_dry_crack in outcome.governing:
        if kind == "bearing" and not is_dry_crack:
            load = solved.resisted.resultant
            e = _eccentricity(load)
            values |= {"V_kN_m": load.V, "H_kN_m": load.H, "e_m": e, "B_eff_m": None if e is None else load.B_eff}
    values |= {f"{symbol}_kN_m": combination.passive_lines[symbol] for symbol in combination.passive}
    if outcome.forces:
        values |= outcome.forces.values
    for check, _, circle, _ in outcome.slips:
        values[check] = dict.fromkeys(_CIRCLE)
        if circle:
            numbers = (circle.F, circle.arc.x.item(), circle.arc.y.item(), circle.arc.R.item(), circle.state.crack)
            values[check] = dict(zip(_CIRCLE, numbers, strict=True))
    return values


def _eccentricity(load: Resultant) -> Value | None:
    return load.e if load.V > 0 else None


def _severity(check: Check) -> tuple[bool, bool, bool, float]:
    return check.verdict == "out_of_scope", check.verdict == "fail", check.verdict == "incomplete", check.rank


def _members(outcomes: list[Outcome]) -> dict[str, Any]:
    """The envelopes over the load cases, with a row for each combination, member and section."""
    combinations: list[str] = []
    parts: list[str] = []
    envelopes = [np.empty((len(_ENVELOPE), 0))]
    for item in outcomes:
        for member, envelope in item.forces.envelopes.items() if item.forces else ():
            combinations += [item.combination.name] * envelope.shape[1]
            parts += [member] * envelope.shape[1]
            envelopes.append(envelope)
    columns = np.concatenate(envelopes, axis=1)
    return {"combination": combinations, "part": parts, **dict(zip(_ENVELOPE, columns, strict=True))}


def _envelope(one: Mapping[str, Any], other: Mapping[str, Any]) -> dict[str, Any]:
    """The envelope of two tables of members. A slab that lacks forces in one of them is left out."""
    members, other_members = (list(zip(table["combination"], table["part"], strict=True)) for table in (one, other))
    shared = set(members) & set(other_members)
    rows, other_rows = ([row for row, member in enumerate(own) if member in shared] for own in (members, other_members))
    found = {name: np.asarray(column)[rows] for name, column in one.items()}
    for name in found:
        if name.startswith(("M_", "V_")):
            extreme = np.maximum if "_max_" in name else np.minimum
            found[name] = extreme(found[name], other[name][other_rows])
    return found


def _worst_circle(checks: Sequence[Check]) -> float:
    return max((check.rank for check in checks if "_overall" in check.id), default=-1.0)


def _slices(check: str, circle: CriticalCircle) -> dict[str, Any]:
    slices = circle.slices
    kept = slices.b[0] > 1e-9
    columns = {
        "x_m": slices.x,
        "b_m": slices.b,
        "alpha_deg": np.degrees(np.arcsin(slices.sin)),
        "w_kPa": slices.w,
        "u_kPa": slices.u,
        "c_kPa": slices.c,
        "phi_deg": np.degrees(np.arctan(slices.tan_phi)),
    }
    return {"check": [check] * int(kept.sum())} | {name: column[0, kept] for name, column in columns.items()}


def _pressure_points(combination: Combination) -> list[tuple[float, float, float]]:
    """(y, p, u) from the top down, before γ_G. Straight lines join them, so a level stands twice at a jump."""
    site = combination.wall.site
    thrust = _with_variable_loads(combination)
    top = float(combination.wall.plane.top.value)
    crack_foot = top - float(thrust.crack)
    earth = [(float(y), float(p)) for y, p in thrust.diagram.points]
    if thrust.sources:
        earth = [(y, p + sum(source.pressure(y) for source in thrust.sources)) for y, p in _finer(earth, top)]
    if thrust.wedges:
        earth = _with_wedges(_finer(_with_jump_at(earth, crack_foot), top), thrust.wedges)
    in_crack = site.tension == "water_filled_crack" and bool(thrust.crack > 0)
    points = []
    for y, p in earth:
        if in_crack:
            points.append((y, p, GAMMA_W * (top - y)))
            in_crack = y > crack_foot + 1e-9
        point = (y, p, GAMMA_W * max(site.water_behind - y, 0.0))
        if not in_crack and (not points or point != points[-1]):
            points.append(point)
    return points


def _with_jump_at(earth: Points, level: float) -> Points:
    """The same diagram with two points at this level, so that the pressure can jump there."""
    for index, ((y_0, p_0), (y_1, p_1)) in enumerate(pairwise(earth), start=1):
        if y_0 - 1e-9 > level > y_1 + 1e-9:
            point = (level, p_0 + (p_1 - p_0) * (y_0 - level) / (y_0 - y_1))
            return [*earth[:index], point, point, *earth[index:]]
    return earth


def _with_wedges(earth: Points, wedges: WedgeThrust) -> Points:
    """Each point gains the mean of the added pressure round it, so that the diagram keeps the area of the thrust."""
    y, p = np.array(earth).T
    edges = np.r_[y[0], (y[:-1] + y[1:]) / 2, y[-1]]
    forces = np.diff(np.interp(-edges, -wedges.levels, wedges.above))
    gains = forces / np.maximum(-np.diff(edges), 1e-9)
    return list(zip(y.tolist(), (p + gains).tolist(), strict=True))


def _finer(earth: Points, height: float) -> Points:
    finer = earth[:1]
    for (y_0, p_0), (y_1, p_1) in pairwise(earth):
        count = 1 + int(_POINTS_UNDER_LOADS * (y_0 - y_1) / height)
        finer += [(y_1 + (y_0 - y_1) * k / count, p_1 + (p_0 - p_1) * k / count) for k in reversed(range(count))]
    return finer
