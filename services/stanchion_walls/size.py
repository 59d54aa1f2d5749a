"""`walls/size`: the narrowest base that passes, for each approach. Passing is not monotonic, so all are tried."""

import math
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from stanchion.calculation import Context, Progress
from stanchion.engineering.standards import EC7
from stanchion.results import SLACK, Array, Check, Result, utilisation
from stanchion.working import SOLVED, UNRECORDED, Working
from stanchion_walls import check
from stanchion_walls.method import factors, geometry, joints, load_subsets
from stanchion_walls.method import given as lines_input
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.wall import Wall
from stanchion_walls.report import checks as scope
from stanchion_walls.report import notes, unused
from stanchion_walls.request.inputs import Design, Sizing, WallCheck

_WIDTHS_AT_ONCE = 256
_WIDTHS_AT_ONCE_BY_WEDGES = 32


class Found(NamedTuple):
    """`in_scope` says whether any width that was tried is."""

    width: float | None
    in_scope: bool


def solve(request: Sizing, context: Context) -> Result:
    design, working = request.design, context.working
    found = narrowest(request, context.progress)
    working.section("Wall and ground")
    lines_input.of_design(design, working)
    sharing: dict[float, list[str]] = {}
    for approach, (width, _) in found.items():
        if width is not None:
            sharing.setdefault(width, []).append(approach)
    is_restated = bool(joints.levels(design.shape) or load_subsets.designs(design))
    results: dict[float, Result] = {}
    for width, approaches in sharing.items():
        if results and is_restated:
            working.section("Wall and ground, again")
            lines_input.of_design(design, working)
        results[width] = _check_at(design, approaches, width, working)
    checks, values = [], {}
    warnings: dict[str, str] = {}
    rows: list[tuple[Any, ...]] = []
    for approach, (width, in_scope) in found.items():
        values[approach] = {"base_width_m": width}
        if width is None:
            checks.append(_no_width(approach, request, in_scope))
            rows.append((approach, None, None))
            continue
        names = factors.combinations_of(approach, design)
        own = [item for item in results[width].checks if item.extra["combination"] in names]
        worst = max(own, key=lambda item: item.rank)
        checks.append(replace(worst, id=approach, title=f"{worst.title} at a base of {width:g} m"))
        rows.append((approach, width, worst.id))
        warnings |= results[width].warnings
    combinations = factors.combinations(design)
    warnings = notes.warnings(design, combinations, 0.0, False, False) | {
        id: message for id, message in warnings.items() if not id.endswith("_unused")
    }
    has_friction = not results or any(check.has_friction(design, width) for width in results)
    return Result(
        checks=checks + scope.of_wall(design.site, warnings),
        values=values,
        tables={"sizes": dict(zip(("approach", "base_width_m", "governing"), zip(*rows, strict=True), strict=True))},
        warnings=warnings | unused.warnings(design, combinations, has_friction, []),
        assumptions=max([notes.assumptions(design), *(there.assumptions for there in results.values())], key=len),
        not_checked=notes.NOT_CHECKED,
    )


def _check_at(design: Design, approaches: list[str], width: float, working: Working) -> Result:
    lines, names = Working(), " and ".join(factors.NAMES[name] for name in approaches)
    lines.section(f"Width for {names}")
    lines.step("B", "Narrowest base that passes", SOLVED, width, "m", f"{EC7} 9.7")
    request = WallCheck(design._replace(approaches=tuple(approaches)), width)
    result = check.assess(request, lines, lambda _: None, has_members=False)
    working.include(lines, 0, f"At {width:g} m")
    return result


def cost(request: Sizing) -> float:
    site = request.design.site
    for_each = 2e-6 * (len(site.layers) + len(site.fill_loads) + 3 * bool(site.crest)) + 2e-5 * sum(
        bool(layer.envelope) for layer in site.layers
    )
    if geometry.has_wedges(site):
        for_each += 2e-5 * (1 + len(site.fill_loads)) * (1 + (site.beta > 0))
        for_each += 2e-4 * any(layer.envelope for layer in site.layers)
    parts = (1 + len(joints.levels(request.design.shape))) * (1 + len(load_subsets.designs(request.design)) / 2)
    widths = request.max_width / request.step + (20 if geometry.has_wedges(site) else 500)
    return len(factors.combinations(request.design)) * parts * for_each * widths


def widths(request: Sizing) -> Array:
    least, step = geometry.least_width(request.design.shape), request.step
    return np.round(
        np.arange(math.ceil(least / step - 1e-9), math.floor(request.max_width / step + 1e-9) + 1) * step, 9
    )


def narrowest(request: Sizing, progress: Progress) -> dict[str, Found]:
    design, every = request.design, widths(request)
    found = dict.fromkeys(design.approaches, Found(None, not len(every)))
    at_once = _WIDTHS_AT_ONCE_BY_WEDGES if geometry.has_wedges(design.site) else _WIDTHS_AT_ONCE
    for start in range(0, len(every), at_once):
        some = every[start : start + at_once]
        judged: dict[str, tuple[Any, Any]] = {}
        for approach in [name for name in found if found[name].width is None]:
            names = factors.combinations_of(approach, design)
            for name in set(names) - judged.keys():
                progress(start / len(every))
                judged[name] = _judge_with_subsets(name, design, some)
            passes, in_scope = np.all([judged[name] for name in names], axis=0)
            width = float(some[passes.argmax()]) if passes.any() else None
            found[approach] = Found(width, found[approach].in_scope or bool(in_scope.any()))
    return found


def _judge_with_subsets(name: str, design: Design, some: Array) -> tuple[Any, Any]:
    """Which widths pass a combination, and which are in its scope. Subsets of loads are tried where all else passes."""
    passes, in_scope = _judge_with_joints(name, design, some)
    for subset in load_subsets.designs(design).values():
        if passes.any():
            tried = passes.copy()
            passes[tried] = _judge_with_joints(name, subset, some[tried])[0]
    return passes, in_scope


def _judge_with_joints(name: str, design: Design, some: Array) -> tuple[Any, Any]:
    """The same with all the variable loads together. Joints are judged only where all else passes."""
    passes, in_scope = _judge(name, design, some, None)
    for part in joints.parts(design, some) if name != "equ" else ():
        if passes.any():
            tried = passes.copy()
            B = np.broadcast_to(part.B, some.shape)[tried]
            passes[tried], in_scope[tried] = _judge(name, part.design, B, design.shape.joint_friction)
    return passes, in_scope


def _judge(name: str, design: Design, some: Array, joint_friction: float | None) -> tuple[Any, Any]:
    """The same for the whole wall alone, or for the part above one joint."""
    passes, in_scope = np.zeros((2, len(some)), dtype=bool)
    is_real = np.broadcast_to(geometry.has_real_back(geometry.outline(design.shape, some), design.site), some.shape)
    for group in (is_real, ~is_real):
        if group.any():
            wall = Wall(design, some[group], UNRECORDED, joint_friction)
            chosen = factors.factors_of(name, design)
            combination = Combination(name, wall, design.shape.key, chosen, design.seismic, recording=False)
            holds = in_scope[group] = np.logical_not(combination.out_of_scope)
            for loaded in combination.cases:
                for demand, capacity, _ in loaded.checks.values():
                    holds = holds & (utilisation(demand, capacity) <= 1 + SLACK)
            passes[group] = holds
    return passes, in_scope


def _no_width(approach: str, request: Sizing, in_scope: bool) -> Check:
    title, clause, extra = "Width of the base", f"{EC7} 9.7", {"combination": None, "case": None}
    if in_scope:
        reason = f"No base up to {request.max_width:g} m passes. A wall check at that width shows what fails."
        if not len(widths(request)):
            reason = (
                f"No multiple of the step up to {request.max_width:g} m has room for the toe, the stem and any key."
            )
        return Check(approach, title, clause, "fail", reason=reason, unbounded=True, extra=extra)
    reason = "Every width is outside the method's scope. A wall check at any width names the limit."
    return Check(approach, title, clause, "out_of_scope", reason=reason, extra=extra)
