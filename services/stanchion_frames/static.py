"""`frames/static`: the load factor at which a frame collapses."""

import math
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from stanchion.calculation import Context, Progress
from stanchion.engineering.standards import EC3
from stanchion.results import SLACK, Array, Check, Result
from stanchion.working import SOLVED, Working
from stanchion_frames.method import equivalent_imperfections as equivalent
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import FREEDOMS, NODAL, Model
from stanchion_frames.method.frame.section_working import record_sections
from stanchion_frames.method.members.findings import checks_of, strength_checks, table_of
from stanchion_frames.report import notes

if TYPE_CHECKING:
    from stanchion_frames.method.solver.collapse import Collapse, State
    from stanchion_frames.method.solver.search import Worst

_CLAUSE = f"{EC3} 5.4.3"
_IMPERFECTIONS = f"{EC3} 5.3.2"
_BIFURCATION = (
    "The frame could buckle at λ_u in a shape that its imperfections do not have, so λ_u is too high. Leave the bows "
    "and the sway to their defaults, or move the nodes into that shape."
)
_TWISTING = " If it is a beam that twists at a kink or at a joint, λ_u may be too low instead: warping is left out."


@dataclass(frozen=True)
class Static:
    """`monitor` is a node and one of its translations. Unless the sway is stated, only its size counts."""

    model: Model
    sway: float
    is_sway_stated: bool
    gamma_M: float
    u_max: float
    monitor: tuple[int, int] | None

    @property
    def partial_factor(self) -> float:
        """The factor that divides the resistances in the member checks."""
        return max(self.gamma_M, 1.0)

    @property
    def lean(self) -> Array:
        """The stated sway as a vector: towards the net horizontal load, or along +x if there is none."""
        model = self.model
        loads = model.constant + model.variable
        net = model.resultant(loads) * [1, 1, 0]
        gross = np.abs(loads.nodal[:, :2]).sum() + (model.lengths @ np.abs(loads.spread[:, :2])).sum()
        return self.sway * (net / size if (size := np.linalg.norm(net)) > 1e-9 * gross else np.array([1.0, 0, 0]))

    @property
    def searched_sway(self) -> float | Array:
        """The stated sway as a vector, or else the size of the sway whose direction is to be found."""
        return self.lean if self.is_sway_stated else abs(self.sway)


def solve(request: Static, context: Context) -> Result:
    model = request.model
    working = context.working
    layout = Layout(model)
    factors_constant_loads = request.gamma_M > 1 and bool(model.constant)
    stages = 2 + factors_constant_loads
    worst = _worst(request, layout, context.part(0, stages))
    found = worst.collapse
    record_sections(model, working)
    _record_imperfections(request, worst, working)
    _record(request, found, working)
    checks = [_check("collapse", "Collapse", request, found)]
    if factors_constant_loads:
        checks.append(_check_with_factored_constant_loads(request, context.part(1, stages), working))
    is_passing = all(check.verdict == "pass" for check in checks)
    if is_passing and equivalent.may_govern(model, found.factor / request.partial_factor, found.state.end_forces):
        progress = context.part(stages - 1, stages)
        checks += equivalent.checks(
            layout, request.searched_sway, request.u_max, request.partial_factor, progress, working
        )
    checks += checks_of(worst.findings, layout, request.partial_factor, working)
    warnings = notes.model_warnings(model) | notes.static_warnings(model)
    warnings |= notes.run_warnings(found.strain, None, " when the load factor is λ_u")
    if found.is_bifurcation:
        warnings["bifurcation"] = _BIFURCATION + _TWISTING * model.is_spatial
    elif found.rises_again:
        warnings["first_peak"] = "After its first peak, which is λ_u, the frame picks up again and carries more."
    return Result(
        checks=[*checks, *strength_checks(model)],
        values={
            "lambda_u": found.factor,
            "limit": found.limit,
            "u_u_mm": 1e3 * found.u_u,
            "u_design_mm": None if found.u_design is None else 1e3 * found.u_design,
            "strain_max": found.strain,
        },
        tables={
            "path": {"lambda": found.factors, "u_mm": 1e3 * found.monitored},
            **_tables(model, found.state),
            "imperfections": _imperfections_table(model, worst),
            "member_checks": table_of(worst.findings, model),
        },
        warnings=warnings,
        assumptions=[
            *notes.assumptions(model),
            *notes.member_assumptions(model),
            *notes.static_assumptions(request.is_sway_stated),
        ],
        not_checked=notes.NOT_MODELLED,
        extra={"shape": found.snapshot.as_table()},
    )


def _worst(request: Static, layout: Layout, progress: Progress) -> "Worst":
    from stanchion_frames.method.solver.search import Search

    search = Search(layout, request.u_max, request.monitor, request.partial_factor, progress)
    return search.worst(request.searched_sway)


def _check(id: str, title: str, request: Static, found: "Collapse") -> Check:
    """γ_M against the load factor. A factor that may be too high can fail the frame, but cannot pass it."""
    how = "collapses" if found.limit == "peak" else "reaches its limit of displacement"
    reason = f"The frame {how} at {found.share_of_constant:.4g} times its constant loads, before any other is on."
    if found.share_of_constant >= 1:
        reason = "The frame carries none of the loads that are scaled."
    check = Check.resistance(id, title, _CLAUSE, request.gamma_M, found.factor, "", reason=reason)
    if check.verdict == "pass" and strength_checks(request.model):
        return replace(
            check, verdict="incomplete", reason="The load factor takes no account of elastic sections' strength."
        )
    if check.verdict == "pass" and found.is_bifurcation:
        return replace(check, verdict="incomplete", reason=_BIFURCATION)
    if check.verdict == "pass" and found.factor * (1 + SLACK) < 1:
        reason = "The frame does not carry the loads as they are given. A gamma_M under 1 cannot make it pass."
        return replace(check, verdict="incomplete", reason=reason)
    return check


def _check_with_factored_constant_loads(request: Static, progress: Progress, working: Working) -> Check:
    """γ_M divides the whole resistance, so the frame must carry γ_M times its constant loads as well."""
    model = replace(request.model, constant=request.model.constant * request.gamma_M)
    found = _worst(request, Layout(model), progress).collapse
    title = "Collapse with γ_M on the constant loads"
    working.section(title)
    working.step("lambda_G", "Load factor beside γ_M times the constant loads", SOLVED, found.factor, "", _CLAUSE)
    ratio = request.gamma_M / found.factor if found.factor else math.inf
    working.step("U", "Utilisation", "gamma_M/lambda_G", ratio, "", f"{EC3} 6.1")
    return _check("collapse_factored", title, request, found)


def _record_imperfections(request: Static, worst: "Worst", working: Working) -> None:
    step = working.step
    working.section("Imperfections")
    working.given("phi", "Initial sway", request.sway)
    step("n", "Sets of imperfections that were tried", SOLVED, worst.runs, "", _IMPERFECTIONS)
    for x, lean in zip("xy"[: 1 + request.model.is_spatial], worst.sway.lean, strict=False):
        step(f"phi_{x}", f"Sway along {x} that governs", SOLVED, lean, "", _IMPERFECTIONS)
    if worst.sway.twist:
        step(
            "phi_t",
            "Twist about z that governs, for a metre of height",
            SOLVED,
            worst.sway.twist,
            "rad/m",
            _IMPERFECTIONS,
        )


def _imperfections_table(model: Model, worst: "Worst") -> dict[str, Any]:
    bows = {f"bow_{'xyz'[k]}_mm": (1e3 * worst.bows[:, k]).round(6) + 0.0 for k in model.freedoms if k < 3}
    return {"member": [member.id for member in model.members], **bows, "brace": worst.braces}


def _record(request: Static, found: "Collapse", working: Working) -> None:
    model, step = request.model, working.step
    working.section("Equilibrium in the state of the tables")
    factor = step("lambda_t", "Load factor", SOLVED, min(1.0, found.factor), "", "The lesser of 1 and λ_u")
    held, scaled = found.share_of_constant * model.resultant(model.constant), model.resultant(model.variable)
    for axis in model.freedoms[: 2 + model.is_spatial]:
        x = "xyz"[axis]
        working.given(f"G_{x}", f"Constant loads along {x}", float(held[axis]), "kN")
        working.given(f"Q_{x}", f"Other loads along {x}", float(scaled[axis]), "kN")
        step(f"F_{x}", "Together", f"G_{x} + lambda_t*Q_{x}", held[axis] + factor * scaled[axis], "kN", "Statics")
        total = round(float(found.state.reactions[:, axis].sum()), 3)
        step(f"R_{x}", "Reactions, which must balance them", SOLVED, total, "kN", "The analysis")
    working.section("Collapse")
    working.given("u_max", "Limit of displacement", 1e3 * request.u_max, "mm")
    title = "Load factor at the first peak" if found.limit == "peak" else "Load factor at that limit"
    step("lambda_u", title, SOLVED, found.factor, "", _CLAUSE)
    working.given("gamma_M", "Factor that is required", request.gamma_M)
    ratio = request.gamma_M / found.factor if found.factor else math.inf
    step("U", "Utilisation", "gamma_M/lambda_u", ratio, "", _CLAUSE)


def _tables(model: Model, state: "State") -> dict[str, dict[str, Any]]:
    moves = {k: f"{FREEDOMS[k]}_{'mm' if k < 3 else 'mrad'}" for k in model.freedoms}
    supported = np.flatnonzero(model.held.any(axis=1)).tolist()
    ends = {
        "member": np.repeat([member.id for member in model.members], 2),
        "end": ["start", "end"] * len(model.members),
    }
    # Rolled in a plane frame, a member bends about its z.
    acting = model.freedoms if all(member.roll == 0 for member in model.members) else range(6)
    return {
        "nodes": {"node": model.ids} | {name: 1e3 * state.displacements[:, k] for k, name in moves.items()},
        "reactions": {"node": [model.ids[node] for node in supported]}
        | {NODAL[k]: state.reactions[supported, k] for k in model.freedoms},
        "members": ends | {NODAL[k]: state.end_forces[:, :, k].ravel() for k in acting},
    }
