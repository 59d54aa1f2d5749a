"""The resistance to bending at a load's axial force (6.7.3.2, 6.7.3.6), in kN and kNm."""

from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere, quotient, smaller, unless, where
from stanchion.engineering.standards import EC4
from stanchion.working import Working
from stanchion_columns.method.member.load_working import LoadWorking
from stanchion_columns.method.member.shear import Weakened
from stanchion_columns.method.section.plastic_moments import (
    Zones,
    moment_formula,
    peak_formula,
    record_cut,
    record_moduli,
)
from stanchion_columns.method.section.resistance import Composite
from stanchion_columns.method.section.section_types import OWN_RULE
from stanchion_columns.method.solver.plastic import Cut, weighted
from stanchion_columns.method.solver.shapes import AXES
from stanchion_columns.request.inputs import Column


class Resistance(NamedTuple):
    """About one axis. `M_pl` is the plastic moment that μ_d refers to, and `M_pl_symbol` its name in the working."""

    M_Rd: Value
    mu_d: Value
    M_pl: Value
    M_pl_symbol: str


class CurveForce(NamedTuple):
    """The axial force at which the curves are read, and its name in the working."""

    N: Value
    symbol: str


def curve_force(N: Value, composite: Composite, gain: Value, by_load: Working) -> CurveForce:
    """N_Ed, or a smaller force if the load is confined (our own rule).

    Confinement moves point A of the curve from N_pl,Rd to g N_pl,Rd, and leaves point C where it is.
    """
    N_pm = composite.N_pm_Rd
    N_pl = composite.N_pl_Rd
    is_confined = (gain > 1) & (N > N_pm)
    if not anywhere(is_confined):
        return CurveForce(N, "N_Ed")
    by_load.section("confinement in bending")
    N_curve = where(is_confined, N_pm + (N - N_pm) * (N_pl - N_pm) / (gain * N_pl - N_pm), N)
    formula = "N_pm_Rd + (N_Ed - N_pm_Rd)*(N_pl_Rd - N_pm_Rd)/(g*N_pl_Rd - N_pm_Rd)"
    title = "Axial force at which the curve is read"
    by_load.step("N_curve", title, formula, N_curve, "kN", OWN_RULE, is_confined)
    by_load.step("N_curve", title, "N_Ed", N_curve, "kN", OWN_RULE, unless(is_confined))
    return CurveForce(N_curve, "N_curve")


def resistance(
    column: Column, composite: Composite, weakened: Weakened | None, force: CurveForce, x: str, by_load: LoadWorking
) -> Resistance:
    """The chosen curve at each load's axial force."""
    N = force.N
    N_pm = composite.N_pm_Rd
    step = by_load.step
    clause = f"{EC4} 6.7.3.2(5)"
    bands, layout = composite.geometry.bands[x], composite.layout

    def moment(zones: Zones, cut: Cut, peak: str, balanced: str) -> str:
        if layout:
            by_load.later(
                lambda working, load: record_cut(x, zones, bands, layout, cut.of_load(load), balanced, working)
            )
        return moment_formula(x, zones, peak)

    if weakened:
        Rd, strengths, N_pl = "V_Rd", weakened.strengths, weakened.N_pl_Rd
        zones = (*weakened.steel, *composite.zones[1:])
        record_moduli(x, weakened.steel, bands, layout, by_load)
        M_max = weighted(strengths, bands.moduli) / 1e6
        step(f"M_max_V_Rd_{x}", "Largest moment with shear", peak_formula(x, zones), M_max, "kNm", clause)
        cut = composite.cut(x, 0 * N, strengths)
        formula = moment(zones, cut, f"M_max_V_Rd_{x}", "N_pm,Rd/2")
        M_pl = step(f"M_pl_V_Rd_{x}", "Plastic moment with shear", formula, cut.M / 1e6, "kNm", clause)
    else:
        Rd, strengths, zones, N_pl = "Rd", composite.strengths, composite.zones, composite.N_pl_Rd
        M_max, M_pl = composite.M_max_Rd[x], composite.M_pl_Rd[x]

    title, plastic, peak = f"Moment of the curve at {force.symbol}", f"M_pl_{Rd}_{x}", f"M_max_{Rd}_{x}"
    if column.curve == "plastic":
        cut = composite.cut(x, N, strengths)
        formula = moment(zones, cut, peak, f"|{force.symbol} − N_pm,Rd/2|")
        M_N = step(f"M_N_{x}", title, formula, cut.M / 1e6, "kNm", f"{EC4} 6.7.3.2(2)")
    else:
        bulging, crushed = N < N_pm, N >= N_pl
        falling = where(crushed, 0.0, quotient(M_pl * (N_pl - N), N_pl - N_pm))
        M_N = where(bulging, M_max - (M_max - M_pl) * abs(2 * N / N_pm - 1), falling)
        for formula, when in (
            (f"{peak} - ({peak} - {plastic})*abs(2*{force.symbol}/N_pm_Rd - 1)", bulging),
            (f"{plastic}*(N_pl_{Rd} - {force.symbol})/(N_pl_{Rd} - N_pm_Rd)", unless(bulging | crushed)),
            ("0", crushed),
        ):
            step(f"M_N_{x}", title, formula, M_N, "kNm", clause, when)

    uncut, clause = column.loads.moment_from_N != 0, f"{EC4} 6.7.3.6(2)"
    M_Rd = where(uncut, M_N, smaller(M_N, M_pl))
    for formula, when in ((f"M_N_{x}", uncut), (f"min(M_N_{x}, {plastic})", unless(uncut))):
        step(f"M_Rd_{x}", "Resisting moment, μ_d M_pl,Rd", formula, M_Rd, "kNm", clause, when)
    return _with_mu_d(x, M_Rd, M_pl, plastic, by_load)


def smaller_about_both_axes(
    resistances: dict[str, Resistance], is_round: Value, by_load: Working
) -> dict[str, Resistance]:
    """A round tube may bend in any direction, so both axes take the smaller M_Rd (our own rule)."""
    by_load.section("round tube")
    least = smaller(resistances["y"].M_Rd, resistances["z"].M_Rd)
    found = {}
    for x in AXES:
        own = resistances[x]
        M_Rd = where(is_round, least, own.M_Rd)
        title = f"Resisting moment about {x}: the smaller of both axes"
        by_load.step(f"M_Rd_{x}", title, "min(M_Rd_y, M_Rd_z)", M_Rd, "kNm", OWN_RULE)
        found[x] = _with_mu_d(x, M_Rd, own.M_pl, own.M_pl_symbol, by_load)
    return found


def _with_mu_d(x: str, M_Rd: Value, M_pl: Value, M_pl_symbol: str, by_load: Working) -> Resistance:
    mu_d = quotient(M_Rd, M_pl)
    formula = f"M_Rd_{x}/{M_pl_symbol}"
    by_load.step(f"mu_d_{x}", "Resisting moment over M_pl,Rd", formula, mu_d, "", f"{EC4} 6.7.3.6(2)")
    return Resistance(M_Rd, mu_d, M_pl, M_pl_symbol)
