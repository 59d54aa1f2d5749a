"""`walls/check`: every combination that the approaches ask for, each check with its worst load case."""

from dataclasses import replace
from typing import Any

from stanchion.calculation import Context, Progress, part_of
from stanchion.results import Check, Result
from stanchion.working import Working
from stanchion_walls.method import factors, geometry, joints, load_subsets
from stanchion_walls.method import given as lines_input
from stanchion_walls.method.actions import Action
from stanchion_walls.method.combination import CHECKS, WITH_INERTIA, Combination, Loaded
from stanchion_walls.method.members import forces as members
from stanchion_walls.method.overall import Overall
from stanchion_walls.method.wall import DRY_CRACK, Wall
from stanchion_walls.report import cautions, notes, unused
from stanchion_walls.report import checks as scope
from stanchion_walls.report import tables as diagram
from stanchion_walls.report.layout import Judged, Layout
from stanchion_walls.request.inputs import Design, WallCheck

_PRESSURE = ("combination", "y_m", "p_kPa", "u_kPa")
_LOAD_CASES = ("combination", "case", "V_kN_m", "H_kN_m", "M_stb_kNm_m", "M_dst_kNm_m", "e_m")


def solve(request: WallCheck, context: Context) -> Result:
    context.working.section("Wall and ground")
    lines_input.of_design(request.design, context.working)
    context.working.given("B", "Width of the base", request.B, "m")
    return assess(request, context.working, context.progress, has_members=True)


def assess(request: WallCheck, working: Working, progress: Progress, *, has_members: bool) -> Result:
    """The working goes on from the lines of the design and of B. Joints and subsets of loads restate some of those."""
    subsets = load_subsets.designs(request.design)
    count = 1 + len(subsets)
    result = _with_all_loads(request, working, part_of(progress, 0, count), has_members)
    for index, (name, design) in enumerate(subsets.items(), start=1):
        lines = Working()
        lines.section("Wall and ground")
        lines_input.of_design(design, lines)
        lines.given("B", "Width of the base", request.B, "m")
        other = _with_all_loads(request._replace(design=design), lines, part_of(progress, index, count), has_members)
        result, governs = load_subsets.merged(result, other, name)
        if governs:
            working.include(lines, 0, f"Of the variable loads, {name}")
    if request.design.seismic:
        result = replace(result, checks=scope.with_soil_inertia(result.checks))
    own = [check for check in result.checks if check.extra["combination"]]
    weights = {name: value for name, value in result.values.items() if not isinstance(value, dict)}
    return replace(result, values=weights | _by_approach(request.design, own) | dict(result.values))


def _with_all_loads(request: WallCheck, working: Working, progress: Progress, has_members: bool) -> Result:
    """The variable loads on the fill are all present or all absent."""
    design = request.design
    site = design.site
    names = factors.combinations(design)
    wall = Wall(design, request.B, working)
    overall = Overall(request)
    parts = members.Members(wall, design.shape.key) if has_members else None
    judged: list[Judged] = []
    checks: dict[str, list[Check]] = {}
    by_combination: dict[str, dict[str, Any]] = {name: {} for name in names}
    warnings: dict[str, str] = {}
    for index, name in enumerate(names):
        own_progress = part_of(progress, index, len(names) + 1)
        own_progress(0.0)
        combination = Combination(name, wall, design.shape.key, factors.factors_of(name, design), design.seismic, True)
        if combination.out_of_scope:
            checks[name] = [scope.of_combination(combination)]
            judged.append(Judged(combination, [], None, []))
            continue
        checks[name], worst = _resistances(combination)
        forces = parts.forces(combination) if parts and name != "equ" else None
        bearing = next((loaded for check, loaded in worst if check == "bearing"), None)
        by_combination[name] = values = _values(combination, bearing) | (forces.values if forces else {})
        judged.append(Judged(combination, worst, forces, []))
        if request.has_circles and name != "equ":
            checks[name] += overall.checks(combination, values, judged[-1].circles, own_progress)
        warnings = cautions.of(combination, request.has_circles) | warnings
    Layout(request, wall, parts, working).write(judged)

    solved = [item.combination for item in judged if item.worst]
    if joints.levels(design.shape):
        _add_joints(request, solved, checks, working, part_of(progress, len(names), len(names) + 1))
    every = [check for own in checks.values() for check in own]
    crack = max((loaded.pushed.crack for combination in solved for loaded in combination.cases), default=0.0)
    warnings |= notes.warnings(
        design, names, crack, site.method == "coulomb" and not wall.real_back, request.has_circles
    )
    warnings |= unused.warnings(design, names, has_friction(design, request.B), [])
    tables = _tables(wall, solved)
    if parts:
        tables["members"] = members.table({item.combination.name: item.forces for item in judged if item.forces})
    is_weighed = any(combination.cases[-1].case.heavy for combination in solved)
    weights = {
        "W_wall_kN_m": wall.concrete.weight.V,
        "W_soil_kN_m": wall.others[0].weight.V,
        "h_m": wall.plane.top,
        "D_m": site.D,
    }
    return Result(
        checks=every + scope.of_wall(site, warnings),
        values=weights | by_combination,
        tables=tables | ({"slices": overall.slices} if overall.slices else {}),
        warnings=warnings,
        assumptions=notes.assumptions(design) + [notes.WEIGHING] * is_weighed,
        not_checked=notes.NOT_CHECKED,
    )


def cost(request: WallCheck) -> float:
    design = request.design
    site = design.site
    curved = sum(bool(layer.envelope) for layer in site.layers)
    plane = 0.002 * curved
    if geometry.has_wedges(site):
        plane += 0.0006 * len(site.layers) + 0.0001 * len(site.fill_loads) + 0.006 * curved
    has_variable = bool(site.q_Q or any(load.variable for load in site.fill_loads))
    states = (1 + has_variable) * (1 + bool(site.layers[0].soil.c)) * (1 + bool(site.crest and site.crest.variable.V))
    search = 0.006 * (1 + len(site.layers) / 20 + len(site.fill_loads) / 10) * (1 + (site.c_u is not None)) * states
    for_each = plane + (plane / 2 + 0.0005) * len(joints.levels(design.shape)) + search * request.overall
    return (
        (len(factors.combinations(design)) + 2 * bool(design.seismic and request.overall))
        * for_each
        * (1 + len(load_subsets.designs(design)))
    )


def has_friction(design: Design, B: float) -> bool:
    """Whether `delta_ratio` acts on the wall with this base, or on the part above one of its joints."""
    site = design.site
    outlines = [geometry.outline(design.shape, B)]
    outlines += [geometry.outline(part.design.shape, part.B) for part in joints.parts(design, B)]
    return any(geometry.has_real_back(wall, site) or (site.beta and geometry.has_short_heel(wall)) for wall in outlines)


def _resistances(combination: Combination) -> tuple[list[Check], list[tuple[str, Loaded]]]:
    """A combination's checks of the whole wall, and the case that governs each.

    Where the request fills the crack with water, the cases with a dry crack have one check between them. The
    checks with the soil's inertia take the worst of all cases.
    """
    name = combination.name
    kinds = combination.cases[0].checks
    cases = [loaded for loaded in combination.cases if loaded.case.diagram != DRY_CRACK]
    worst = [
        (check, combination.worst_case(check, combination.cases if check in WITH_INERTIA else cases)) for check in kinds
    ]
    checks = [_check(name, check, loaded) for check, loaded in worst]
    if dry := [loaded for loaded in combination.cases if loaded.case.diagram == DRY_CRACK]:
        tried = [(check, combination.worst_case(check, dry)) for check in kinds if check not in WITH_INERTIA]
        worst.append(max(tried, key=lambda pair: _check(name, *pair).rank))
        found = _check(name, *worst[-1])
        checks.append(replace(found, id=f"{name}_dry_crack", title=f"{found.title}, with a dry crack"))
    return checks, worst


def _add_joints(
    request: WallCheck, solved: list[Combination], checks: dict[str, list[Check]], working: Working, progress: Progress
) -> None:
    combinations = {combination.name: combination for combination in solved if combination.name != "equ"}
    for name, found in joints.worst(request, list(combinations), working, progress).items():
        if found is None:
            checks[name].append(scope.of_combination(combinations[name]))
        for check, level, loaded in found or ():
            own = _check(name, check, loaded)
            case = f"{loaded.case.name}, joint at y = {level:.4g} m"
            checks[name].append(replace(own, extra={**own.extra, "case": case}))


def _tables(wall: Wall, solved: list[Combination]) -> dict[str, Any]:
    pressures = []
    load_cases = []
    for combination in solved:
        name = combination.name
        pressures += [(name, *point) for point in diagram.points(wall, combination.fully_loaded)]
        load_cases += [
            (name, loaded.case.name, *loaded.design[:4], _eccentricity(loaded)) for loaded in combination.cases
        ]
    return {"pressure": _table(_PRESSURE, pressures), "load_cases": _table(_LOAD_CASES, load_cases)}


def _eccentricity(loaded: Loaded) -> float | None:
    return loaded.resisted.e if loaded.resisted.V > 0 else None


def _check(combination: str, check: str, loaded: Loaded) -> Check:
    (title, clause, unit), (demand, capacity, _), reason = CHECKS[check], loaded.checks[check], None
    if capacity <= 0:
        capacity, reason = 0.0, notes.why_no_capacity(check, loaded)
        demand = float("inf") if check.endswith("eccentricity") else demand
    id, case = f"{combination}_{check}", loaded.case.name
    return Check.resistance(
        id, title, clause, demand, capacity, unit, reason=reason, combination=combination, case=case
    )


def _values(combination: Combination, bearing: Loaded | None) -> dict[str, Any]:
    """The thrust is that with the variable loads present."""
    pushed, G = combination.fully_loaded, combination.factors.G
    earth = pushed.earth
    loads = pushed.loads or Action("none", H=0.0)
    values = {
        "K_h": earth.K_foot,
        "crack_depth_m": pushed.crack,
        "E_h_kN_m": G * (earth.E_h + loads.H),
        "E_v_kN_m": G * (earth.E_v + (loads.V or 0.0)),
    }
    if combination.wall.site.fill_loads:
        values["E_loads_kN_m"] = G * loads.H
    if earth.increments:
        values["dE_h_kN_m"] = G * max(horizontal for horizontal, _ in earth.increments.values())
    if bearing:
        load, e = bearing.resisted, _eccentricity(bearing)
        values |= {"V_kN_m": load.V, "H_kN_m": load.H, "e_m": e, "B_eff_m": None if e is None else load.B_eff}
    if passive := combination.passive:
        gains = {"R_p_kN_m": passive.R_p, "R_key_kN_m": passive.R_key}
        values |= {name: gain for name, gain in gains.items() if gain is not None}
    return values


def _by_approach(design: Design, checks: list[Check]) -> dict[str, Any]:
    """An approach has no utilisation if one of its checks has none."""
    utilisations, governing = {}, {}
    for approach in design.approaches:
        names = factors.combinations_of(approach, design)
        own = [check for check in checks if check.extra["combination"] in names]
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
    return {"utilisation": utilisations, "governing": named}


def _severity(check: Check) -> tuple[bool, bool, bool, float]:
    return check.verdict == "out_of_scope", check.verdict == "fail", check.verdict == "incomplete", check.rank


def _table(names: tuple[str, ...], rows: list[tuple[Any, ...]]) -> dict[str, Any]:
    return dict(zip(names, zip(*rows, strict=True) if rows else [()] * len(names), strict=True))
