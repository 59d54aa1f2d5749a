"""`track/inspection-interval`: how often to test a rail, by the risk that is accepted or by cost."""

from typing import Any

import numpy as np

from stanchion.calculation import Context, Progress
from stanchion.results import Check, Result, is_within
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_track.inspection_interval import method as delay_time
from stanchion_track.inspection_interval.method import CLAUSE
from stanchion_track.inspection_interval.request import DAY, RATE, Costs, Regime
from stanchion_track.inspection_interval.search import break_cost, cheapest, longest_safe, outcome, saving

_CURVE_POINTS = 60
_MOST_KINKS = 40
_EVALUATIONS = 200

_ASSUMPTIONS = (
    "Runs are independent: one that misses a defect makes the next no likelier to miss it. A defect that lies hidden, "
    "as under head checks, breaks that rule, and more are then missed than is shown here.",
    "Defects arise at a steady rate. The probability of detection is the same throughout the P-F interval.",
    "The P-F interval is net of the time to repair, and a defect that is found is repaired in time.",
)
_SERIES = (
    "The P-F interval has a gamma distribution. The share missed is the sum over n of p² qⁿ⁻¹ (n G_0 − u G_1), where "
    "G_0 and G_1 are the regularised lower gamma function at n a/u, of shapes a and a + 1."
)
_NOT_CHECKED = ("The P-F interval and the probability of detection themselves, and any interval that rules prescribe.",)


def solve(regime: Regime, context: Context) -> Result:
    working, found = context.working, dict[str, float]()
    _record_inputs(regime, working)
    if regime.breaks_max is not None:
        working.section("Longest interval within the risk")
        working.given("b_max", "Most breaks", regime.breaks_max, RATE)
        found["risk"] = tau = longest_safe(regime, regime.breaks_max)
        _record_found(regime, "tau_risk", tau, "Where the breaks reach the limit", working)
    context.progress(1 / 3)
    if regime.costs:
        working.section("Cheapest interval")
        found["cost"] = tau = cheapest(regime, regime.costs)
        _record_found(regime, "tau_cost", tau, "Where a further run stops paying", working)
        _record_margin(regime, regime.costs, tau, working)

    working.section("Interval adopted")
    if regime.interval is None:
        formula = "min(tau_risk, tau_cost)" if len(found) > 1 else f"tau_{next(iter(found))}"
        tau = working.step("tau", "Interval", formula, min(found.values()), "years", CLAUSE)
    else:
        tau = working.given("tau", "Interval", regime.interval, "years")
    Q, breaks, cost = outcome(regime, tau, working)
    days = working.step("tau_days", "The same in days", "365*tau", 365 * tau, "days", CLAUSE)
    traffic = regime.traffic and working.step("tau_MGT", "In traffic", "m*tau", regime.traffic * tau, "MGT", CLAUSE)

    limit, tables = regime.breaks_max, {"intervals": _compared(regime, found | {"adopted": tau})}
    if not regime.detection.is_fixed:
        tables["series"] = _leading_terms(regime, tau)
    return Result(
        [Check.resistance("risk", "Rail breaks", CLAUSE, breaks, limit, RATE)] if limit else [],
        {
            "pf_years": regime.T,
            "interval_risk_years": found.get("risk"),
            "interval_cost_years": found.get("cost"),
            "interval_years": tau,
            "interval_days": days,
            "interval_MGT": traffic,
            "p_miss": Q,
            "breaks_km_year": breaks,
            "cost_km_year": cost,
        },
        tables,
        _warnings(regime, found),
        _ASSUMPTIONS if regime.detection.is_fixed else (*_ASSUMPTIONS, _SERIES),
        _NOT_CHECKED if limit else (*_NOT_CHECKED, "The risk, since no limit on breaks is given."),
        extra={"curve": _curve(regime, [tau, *found.values()], context.part(2, 3))},
    )


def cost(regime: Regime) -> float:
    """Where Q is very small, the series runs on to about twice the number of runs."""
    if regime.detection.is_fixed:
        return 0.0
    count = delay_time.first_count(regime.detection)
    return 2e-7 * _EVALUATIONS * min(count + regime.T / DAY, 16 * count)


def _record_inputs(regime: Regime, working: Working) -> None:
    detection = regime.detection
    working.section("Defects and their detection")
    working.given("m", "Traffic", regime.traffic, "MGT/year", when=regime.traffic is not None)
    if regime.pf_MGT is None:
        working.given("T", "P-F interval", regime.T, "years")
    else:
        working.given("M", "P-F interval in traffic", regime.pf_MGT, "MGT")
        working.step("T", "P-F interval", "M/m", regime.T, "years", CLAUSE)
    if not detection.is_fixed:
        working.given("v", "Its coefficient of variation", detection.cov)
        working.step("a", "Shape of its gamma distribution", "1/v^2", detection.shape, "", CLAUSE)
    working.given("λ", "Defects that arise", regime.defects, RATE)
    working.given("p", "Probability that a run finds one", detection.p)
    working.step("q", "Probability that it misses", "1 - p", detection.q, "", CLAUSE)
    if costs := regime.costs:
        working.section("Costs")
        working.given("c_run", "One run", costs.inspection_km, "per km")
        working.given("c_defect", "Repair of a defect", costs.defect_repair)
        working.given("c_repair", "Repair of a break", costs.break_repair)
        working.given("c_stop", "Interruption", costs.interruption)
        working.given("c_derail", "Derailment", costs.derailment)
        working.given("p_derail", "Probability that a break derails", costs.p_derailment)
        break_cost(costs, working)


def _record_found(regime: Regime, symbol: str, tau: float, where: str, working: Working) -> None:
    end = _end(regime, tau)
    working.step(symbol, "Interval", SOLVED, tau, "years", f"At the {end}" if end else where)
    outcome(regime, tau, working, symbol)


def _record_margin(regime: Regime, costs: Costs, tau: float, working: Working) -> None:
    """Verifies the cheapest interval. At a kink the last run pays and the next does not; elsewhere it just pays."""
    detection, u = regime.detection, regime.T / tau
    if _end(regime, tau):
        return
    if detection.is_fixed:
        lines = [
            ("s_last", "The last run saves", "p*q^(u - 1)", delay_time.gain(detection, round(u) - 1), "More than"),
            ("s_next", "One more would save", "p*q^u", delay_time.gain(detection, round(u)), "No more than"),
        ]
    else:
        gain = working.step("g", "Fall of Q for a unit of u", INTEGRATED, delay_time.gain(detection, u), "", CLAUSE)
        lines = [("s_next", "One more run would save", "g", gain, "Equal to")]
    for symbol, title, factor, gain, relation in lines:
        formula = f"λ*T*(c_break - c_defect)*{factor}"
        working.step(symbol, title, formula, saving(regime, costs, gain), "per km", f"{relation} its cost")


def _end(regime: Regime, tau: float) -> str:
    return {DAY: "lower end of the search, a day", regime.T: "upper end of the search, the P-F interval"}.get(tau, "")


def _compared(regime: Regime, intervals: dict[str, float]) -> dict[str, Any]:
    Q, breaks, costs = zip(*(outcome(regime, tau) for tau in intervals.values()), strict=True)
    table = {
        "basis": list(intervals),
        "interval_years": list(intervals.values()),
        "p_miss": Q,
        "breaks_km_year": breaks,
    }
    return table | ({"cost_km_year": costs} if regime.costs else {})


def _leading_terms(regime: Regime, tau: float) -> dict[str, Any]:
    """As many as give Q to five digits."""
    terms = delay_time.series(regime.detection, regime.T / tau)
    total = terms["term"].cumsum()
    count = np.searchsorted(total, (1 - 1e-5) * total[-1]) + 1
    return {name: column[:count] for name, column in (terms | {"sum": total}).items()}


def _curve(regime: Regime, marked: list[float], progress: Progress) -> dict[str, Any]:
    """Around the intervals that are marked, with those and the kinks among its points."""
    shortest, longest = min(max(min(marked) / 4, DAY), *marked), max(min(4 * max(marked), regime.T), *marked)
    kinks: Any = regime.T / np.arange(1, _MOST_KINKS) if regime.detection.is_fixed else []
    taus = np.unique([*np.geomspace(shortest, longest, _CURVE_POINTS)[1:-1], shortest, longest, *marked, *kinks])
    taus, found = taus[is_within(taus, shortest, longest)], []
    for index, tau in enumerate(taus):
        progress(index / len(taus))
        found.append(outcome(regime, float(tau)))
    _, breaks, costs = zip(*found, strict=True)
    return {"interval_years": taus, "breaks_km_year": breaks, "cost_km_year": costs if regime.costs else None}


def _warnings(regime: Regime, found: dict[str, float]) -> dict[str, str]:
    warnings, names = {}, {"risk": "The interval by risk", "cost": "The cheapest interval"}
    if ends := [f"{names[name]} is at the {end}." for name, tau in found.items() if (end := _end(regime, tau))]:
        warnings["at_bound"] = " ".join(ends)
    if regime.detection.is_fixed:
        warnings["no_scatter"] = "Every defect is taken to last equally long. That is optimistic: scatter adds breaks."
    if regime.interval is not None and not is_within(regime.interval, 0, regime.T):
        warnings["beyond_pf"] = "The interval is longer than the P-F interval, so some defects never meet a run."
    if regime.costs and break_cost(regime.costs) < regime.costs.defect_repair:
        warnings["cheap_breaks"] = "A break costs less than the repair of a defect, so no run pays. Check the costs."
    return warnings
