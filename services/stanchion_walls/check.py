"""`walls/check`: every combination that the approaches ask for, each check with its worst load case."""

from typing import Any

from stanchion.calculation import Context
from stanchion.results import Check, Result, utilisation
from stanchion.working import Working
from stanchion_walls import cautions, diagram, factors, geometry, notes
from stanchion_walls.combination import CHECKS, Combination, Loaded
from stanchion_walls.factors import EC7, EC8
from stanchion_walls.inputs import Design, WallCheck
from stanchion_walls.loading import Wall
from stanchion_walls.members import member_forces
from stanchion_walls.overall import Overall

_PRESSURE = ("combination", "y_m", "p_kPa", "u_kPa")
_LOAD_CASES = ("combination", "case", "V_kN_m", "H_kN_m", "M_stb_kNm_m", "M_dst_kNm_m", "e_m")


def solve(request: WallCheck, context: Context) -> Result:
    design, working = request.design, context.working
    site, outline, names = design.site, geometry.outline(design.shape, request.B), factors.combinations(design)
    working.section("Wall and ground")
    notes.record_input(design, outline, working)
    wall, overall = Wall(outline, site, design.seismic, working), Overall(request)
    checks: list[Check] = []
    by_combination: dict[str, dict[str, Any]] = {name: {} for name in names}
    pressures, load_cases, crack, warnings = [], [], 0.0, dict[str, str]()
    for index, name in enumerate(names):
        context.progress(index / len(names))
        combination = _combination(name, wall, request, working)
        if combination.out_of_scope:
            checks.append(_out_of_scope(combination))
            continue
        worst = {check: _worst_case(combination, check) for check in combination.cases[0].checks}
        checks += [_check(name, check, loaded) for check, loaded in worst.items()]
        _record_cases(name, combination.cases, worst, working)
        by_combination[name] = values = _values(combination, worst.get("bearing"))
        if name != "equ":
            working.section(f"{name}: member forces")
            values |= member_forces(combination, design.shape.key, working)
        if request.overall and name not in ("equ", "seismic"):
            states = (False,) if site.c_u is None else (False, True)
            checks += [overall.check(combination, undrained, values, working) for undrained in states]
        warnings = cautions.of(combination, request.overall) | warnings
        crack = max(crack, combination.push(combination.cases[0].case).earth.crack)
        pressures += [(name, *point) for point in diagram.points(wall, combination.push(combination.cases[-1].case))]
        load_cases += [
            (name, loaded.case.name, *loaded.design[:4], _eccentricity(loaded)) for loaded in combination.cases
        ]

    tables = {"pressure": _table(_PRESSURE, pressures), "load_cases": _table(_LOAD_CASES, load_cases)}
    weights = {
        "W_wall_kN_m": wall.body.concrete.W,
        "W_soil_kN_m": wall.body.soil.W,
        "h_m": wall.plane.top,
        "D_m": site.D,
    }
    return Result(
        checks=checks,
        values=weights | _by_approach(design, checks) | by_combination,
        tables=tables | ({"slices": overall.slices} if overall.slices else {}),
        warnings=warnings
        | notes.warnings(design, names, crack, site.method == "coulomb" and not wall.real_back, request.overall),
        assumptions=notes.assumptions(design),
        not_checked=notes.NOT_CHECKED,
    )


def cost(request: WallCheck) -> float:
    site = request.design.site
    search = 0.006 * (1 + len(site.layers) / 20 + len(site.fill_loads) / 10) * (1 + (site.c_u is not None))
    curved = sum(0.002 for layer in site.layers if layer.envelope)
    return len(factors.combinations(request.design)) * (curved + search * (request.overall and not request.circle))


def _combination(name: str, wall: Wall, request: WallCheck, working: Working) -> Combination:
    design, site = request.design, wall.site
    chosen, key = factors.factors_of(name, design), design.shape.key
    needs = {"Q_wall": site.crest, "cu": site.c_u, "R_e": site.passive or key, "R_slip": request.overall}
    working.section(f"{name}: factors and strengths")
    factors.record(name, chosen, design.factors.get(name, {}), {cell for cell in needs if not needs[cell]}, working)
    lines = working.for_cases()
    combination = Combination(name, wall, key, chosen, design.seismic, lines)
    if not combination.out_of_scope:
        working.extend(lines, f"{name}: factors and strengths")
    return combination


def _out_of_scope(combination: Combination) -> Check:
    clause, reason = (
        EC8 + "Annex E",
        combination.reason or "Wall friction, lean and the seismic angle reach 90° together.",
    )
    if combination.too_steep:
        clause, reason = EC7 + "9.5", "The slope is steeper than the fill's design friction angle, so it cannot stand."
    extra = {"combination": combination.name, "case": None}
    return Check(f"{combination.name}_scope", "Scope of the method", clause, "out_of_scope", reason=reason, extra=extra)


def _worst_case(combination: Combination, check: str) -> Loaded:
    if len(combination.cases) == 1:
        return combination.cases[0]
    return max(combination.cases, key=lambda loaded: utilisation(*loaded.checks[check][:2]))


def _eccentricity(loaded: Loaded) -> float | None:
    return loaded.resisted.e if loaded.resisted.V > 0 else None


def _check(combination: str, check: str, loaded: Loaded) -> Check:
    (title, clause, unit), (demand, capacity, _), reason = CHECKS[check], loaded.checks[check], None
    if capacity <= 0:
        capacity, reason = 0.0, notes.why_no_capacity(check, loaded)
        demand = float("inf") if check == "eccentricity" else demand
    id, case = f"{combination}_{check}", loaded.case.name
    return Check.resistance(
        id, title, clause, demand, capacity, unit, reason=reason, combination=combination, case=case
    )


def _record_cases(name: str, cases: list[Loaded], worst: dict[str, Loaded], working: Working) -> None:
    """Each case that governs, with the checks that it governs. An earth pressure is not repeated straight away."""
    last_push = None
    for loaded in cases:
        if governed := [check for check, case in worst.items() if case is loaded]:
            for index, lines in enumerate(loaded.lines):
                if index % 2:
                    working.extend(
                        lines,
                        f"{name}, {loaded.case.name}: {'resultant' if index == 1 else 'resultant without factors'}",
                    )
                elif lines is not last_push:
                    last_push = lines
                    working.extend(
                        lines, f"{name}, {loaded.case.name}: earth pressure{' without factors' if index else ''}"
                    )
            for check in governed:
                working.extend(loaded.checks[check].lines, f"{name}, {loaded.case.name}: {CHECKS[check][0].lower()}")


def _values(combination: Combination, bearing: Loaded | None) -> dict[str, Any]:
    """The thrust is that with the variable loads present."""
    pushed, G = combination.push(combination.cases[-1].case), combination.factors.G
    earth = pushed.earth
    values = {
        "K_h": earth.K_foot,
        "crack_depth_m": earth.crack,
        "E_h_kN_m": G * (earth.E_h + pushed.E_loads),
        "E_v_kN_m": G * earth.E_v,
    }
    if pushed.sources:
        values["E_loads_kN_m"] = G * pushed.E_loads
    if earth.increments:
        values["dE_h_kN_m"] = G * max(horizontal for horizontal, _ in earth.increments.values())
    if bearing:
        load, e = bearing.resisted, _eccentricity(bearing)
        values |= {"V_kN_m": load.V, "H_kN_m": load.H, "e_m": e, "B_eff_m": None if e is None else load.B_eff}
    if combination.ground and combination.ground.R_key is not None:
        values["R_key_kN_m"] = combination.ground.R_key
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
