"""The load factor at which a frame collapses, against the factor that is required (EN 1993-1-1 5.4.3)."""

from dataclasses import replace
from typing import TYPE_CHECKING

from stanchion.calculation import Progress
from stanchion.engineering.standards import EC3
from stanchion.results import SLACK, Check
from stanchion.working import SOLVED, Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import Model
from stanchion_frames.method.members.properties import ANALYSIS
from stanchion_frames.method.reliability import strength_checks
from stanchion_frames.request.inputs import Static

if TYPE_CHECKING:
    from stanchion_frames.method.solver.collapse import Collapse, Worst

_CLAUSE = f"{EC3} 5.4.3"

BIFURCATION = (
    "The frame could buckle at λ_u in a shape that its imperfections do not have, so λ_u is too high. Use the default "
    "bows and sway, or move the nodes into that shape."
)


def worst_run(request: Static, layout: Layout, progress: Progress) -> "Worst":
    """The analysis with the imperfections that give the lowest load factor (5.3.2(2))."""
    from stanchion_frames.method.solver.collapse import Search

    search = Search(layout, request.u_max, request.monitor, progress)
    return search.worst(request.sway_to_search, request.partial_factor)


def record_imperfections(request: Static, worst: "Worst", working: Working) -> None:
    """Record the sway that governs, as a shift for each metre of height along the global axes (5.3.2)."""
    clause = f"{EC3} 5.3.2"
    working.section("Imperfections")
    working.given("phi", "Initial sway", request.sway)
    working.step("n", "Sets of imperfections that were tried", SOLVED, worst.runs, "", clause)
    for x, lean in zip("xy" if request.model.is_spatial else "x", worst.sway.lean, strict=False):
        working.step(f"phi_{x}", f"Governing sway along {x}", SOLVED, lean, "", clause)
    twist = worst.sway.twist
    working.step("phi_t", "Governing twist about z, for a metre of height", SOLVED, twist, "rad/m", clause, twist != 0)


def record_equilibrium(model: Model, collapse: "Collapse", working: Working) -> None:
    """Record the sums of the loads and of the reactions in kN, along the global axes. They must cancel."""
    working.section("Equilibrium in the state of the tables")
    working.step("lambda_t", "Load factor", SOLVED, min(1.0, collapse.factor), "", "The lesser of 1 and λ_u")
    constant = collapse.share_of_constant * model.resultant(model.constant)
    variable = model.resultant(model.variable)
    for x in "xyz" if model.is_spatial else "xz":
        axis = "xyz".index(x)
        working.given(f"G_{x}", f"Constant loads along {x}", float(constant[axis]), "kN")
        working.given(f"Q_{x}", f"Scaled loads along {x}", float(variable[axis]), "kN")
        working.compute(f"F_{x}", f"Total load along {x}", f"G_{x} + lambda_t*Q_{x}", "kN", "Statics")
        reaction = round(float(collapse.state.reactions[:, axis].sum()), 3)
        working.step(f"R_{x}", f"Total reaction along {x}", SOLVED, reaction, "kN", ANALYSIS)


def check_load_factor(request: Static, collapse: "Collapse", working: Working) -> Check:
    """The load factor λ_u must be at least γ_M (5.4.3)."""
    working.section("Collapse")
    working.given("u_max", "Limit of displacement", 1e3 * request.u_max, "mm")
    title = "Load factor at the first peak" if collapse.limit == "peak" else "Load factor at the limit of displacement"
    working.step("lambda_u", title, SOLVED, collapse.factor, "", _CLAUSE)
    working.given("gamma_M", "Required load factor", request.gamma_M)
    working.compute("U", "Utilisation", "gamma_M/lambda_u", "", _CLAUSE)
    return _judge("collapse", "Collapse", request, collapse)


def check_factored_loads(request: Static, progress: Progress, working: Working) -> Check:
    """γ_M divides the whole resistance (6.1), so the frame must also carry γ_M times its constant loads."""
    model = replace(request.model, constant=request.model.constant * request.gamma_M)
    collapse = worst_run(request, Layout(model), progress).collapse
    title = "Collapse with γ_M on the constant loads"
    working.section(title)
    working.step("lambda_G", "Load factor with γ_M times the constant loads", SOLVED, collapse.factor, "", _CLAUSE)
    working.compute("U", "Utilisation", "gamma_M/lambda_G", "", f"{EC3} 6.1")
    return _judge("collapse_factored", title, request, collapse)


def _judge(id: str, title: str, request: Static, collapse: "Collapse") -> Check:
    """A load factor that may be too high can fail the frame, but cannot pass it."""
    how = "collapses" if collapse.limit == "peak" else "reaches its limit of displacement"
    reason = f"The frame {how} at {collapse.share_of_constant:.4g} times its constant loads, with no other load."
    if collapse.share_of_constant >= 1:
        reason = "The frame cannot carry any part of the scaled loads."
    check = Check.resistance(id, title, _CLAUSE, request.gamma_M, collapse.factor, "", reason=reason)
    if check.verdict != "pass":
        return check
    if strength_checks(request.model):
        reason = "The load factor does not allow for the strength of the elastic sections."
    elif collapse.is_bifurcation:
        reason = BIFURCATION
    elif collapse.factor * (1 + SLACK) < 1:
        reason = "The frame does not carry the given loads. A gamma_M under 1 cannot make it pass."
    else:
        return check
    return replace(check, verdict="incomplete", reason=reason)
