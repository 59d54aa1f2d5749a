"""The delay-time model: the share of defects that break a rail before a run of the test train finds them.

A defect can be found for a time T, its P-F interval. Runs come every τ, and u = T/τ is their mean number in that time.
Each run finds the defect with the probability p, independently of the other runs. The share missed, Q, is convex and
falls as u rises. Times are in years. Breaks and costs are per km and year.
"""

import math
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Value
from stanchion.formulas import evaluate
from stanchion.results import Array, is_within
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_track.bisection import boundary
from stanchion_track.inspection_interval.request import DAY, RATE, Regime

CLAUSE = "Delay-time model"

_SAVING = "λ*T*(c_break - c_defect)*g"
_GAIN_WITHOUT_SCATTER = "p*q^n"
_TOLERANCE = 1e-13
_LEAST_SHARE = 1e-300


class Outcome(NamedTuple):
    """The share missed at an interval, with its breaks and its cost per km and year."""

    Q: Value
    breaks: Value
    cost: Value | None


def record_inputs(regime: Regime, working: Working) -> None:
    """Gives the working the symbols that all other functions of this module use."""
    working.section("Defects and their detection")
    working.given("m", "Traffic", regime.traffic, "MGT/year", when=regime.traffic is not None)
    if regime.pf_MGT is None:
        working.given("T", "P-F interval", regime.T, "years")
    else:
        working.given("M", "P-F interval in traffic", regime.pf_MGT, "MGT")
        working.compute("T", "P-F interval", "M/m", "years", CLAUSE)
    if regime.has_scatter:
        working.given("v", "Coefficient of variation of T", regime.cov)
        working.compute("a", "Shape of the gamma distribution of T", "v^-2", "", CLAUSE)
    working.given("λ", "Defects that arise", regime.defects, RATE)
    working.given("p", "Probability that a run finds a defect", regime.p)
    working.compute("q", "Probability that a run misses a defect", "1 - p", "", CLAUSE)
    if costs := regime.costs:
        working.section("Costs")
        working.given("c_run", "One run", costs.inspection_km, "per km")
        working.given("c_defect", "Repair of a defect", costs.defect_repair)
        working.given("c_repair", "Repair of a break", costs.break_repair)
        working.given("c_stop", "Interruption of the traffic", costs.interruption)
        working.given("c_derail", "Derailment", costs.derailment)
        working.given("p_derail", "Probability that a break derails a train", costs.p_derailment)
        working.compute("c_break", "Mean cost of a break", "c_repair + c_stop + p_derail*c_derail", "", CLAUSE)


def outcome(regime: Regime, working: Working[Value], tau: str = "tau") -> Outcome:
    """The outcome at the interval whose symbol is `tau`. Without scatter, that symbol may be an array."""
    u = working.compute("u", "Runs within the P-F interval", f"T/{tau}", "", CLAUSE)
    if regime.has_scatter:
        total = min(float(series(float(u), working)["term"].sum()), 1.0)
        working.step("Q", "Share missed", INTEGRATED, total, "", "The series in the assumptions")
    else:
        working.step("n", "Runs that every defect meets", SOLVED, u // 1, "", "The whole part of u")
        working.compute("Q", "Share missed", "q^n*(1 - p*(u - n))", "", CLAUSE)
    breaks = working.compute("b", "Breaks", "λ*Q", RATE, CLAUSE)
    cost = f"c_run/{tau} + λ*((1 - Q)*c_defect + Q*c_break)"
    return Outcome(working["Q"], breaks, working.compute("C", "Cost", cost, RATE, CLAUSE) if regime.costs else None)


def series(u: float, working: Working[Value]) -> dict[str, Array]:
    """The terms of Q = p² Σ qⁿ⁻¹ [n G(a, n a/u) − u G(a + 1, n a/u)], for a P-F interval with a gamma distribution.

    A bracket is at most n, so all terms after the Nth add up to less than q^N (1 + N p).
    """
    from scipy.special import gammainc

    p, q, a = (float(working[symbol]) for symbol in ("p", "q", "a"))
    count = usual_terms(q)
    while True:
        n: Array = np.arange(1.0, count + 1)
        G_0 = gammainc(a, n * a / u)
        G_1 = gammainc(a + 1, n * a / u)
        term = p**2 * q ** (n - 1) * np.maximum(n * G_0 - u * G_1, 0)
        if q**count * (1 + count * p) <= max(_TOLERANCE * term.sum(), _LEAST_SHARE):
            return {"n": n, "G_0": G_0, "G_1": G_1, "term": term}
        count *= 2


def usual_terms(q: float) -> int:
    """The number of terms of the series that is enough unless Q is very small."""
    return math.ceil(45 / -math.log(q)) if q else 1


def gain(regime: Regime, u: float, working: Working) -> float:
    """g = −dQ/du, the fall of Q for one more run in the P-F interval. At a kink it is the fall for the next run."""
    if not regime.has_scatter:
        return evaluate(_GAIN_WITHOUT_SCATTER, p=regime.p, q=working["q"], n=math.floor(u))
    terms = series(u, working)
    return float(regime.p**2 * working["q"] ** (terms["n"] - 1) @ terms["G_1"])


def longest_safe(regime: Regime, breaks_max: float, working: Working) -> float:
    """The longest interval from a day to T whose breaks are within the limit. It is a day if there is none."""
    working.section("Longest interval within the risk")
    working.given("b_max", "Most breaks", breaks_max, RATE)

    def breaks(tau: Value) -> float:
        return float(outcome(regime, working.trial(tau=tau)).breaks)

    if is_within(breaks(regime.T), 0, breaks_max):
        tau = regime.T
    elif breaks(DAY) >= breaks_max:
        tau = DAY
    else:
        tau = float(boundary(lambda tau: breaks(tau) <= breaks_max, DAY, regime.T))
    _record_interval(regime, "tau_risk", tau, "Where the breaks reach the limit", working)
    return tau


def cheapest(regime: Regime, working: Working) -> float:
    """The cheapest interval from a day to T. Each further run saves less, so runs are added while they pay."""
    working.section("Cheapest interval")
    symbols = {symbol: working[symbol] for symbol in ("λ", "T", "c_break", "c_defect")}

    def pays(u: Value) -> bool:
        return evaluate(_SAVING, g=gain(regime, float(u), working), **symbols) > working["c_run"]

    most_runs = regime.T / DAY
    if not pays(1):
        tau = regime.T
    elif pays(most_runs) or not working["c_run"]:
        tau = DAY
    else:
        u = float(boundary(pays, 1.0, most_runs))
        tau = regime.T / (u if regime.has_scatter else round(u))
    _record_interval(regime, "tau_cost", tau, "Where a further run stops paying", working)
    if not end_of_search(regime, tau):
        _record_savings(regime, working)
    return tau


def end_of_search(regime: Regime, tau: float) -> str | None:
    """The name of the end of the search at which an interval lies, if it lies at one."""
    return {DAY: "lower end of the search, a day", regime.T: "upper end of the search, the P-F interval"}.get(tau)


def _record_interval(regime: Regime, symbol: str, tau: float, criterion: str, working: Working) -> None:
    end = end_of_search(regime, tau)
    working.step(symbol, "Interval", SOLVED, tau, "years", f"At the {end}" if end else criterion)
    outcome(regime, working, symbol)


def _record_savings(regime: Regime, working: Working) -> None:
    """Verifies the cheapest interval. At a kink the last run pays and the next does not. Elsewhere a run just pays."""
    if regime.has_scatter:
        working.step("g", "Fall of Q for one more run", INTEGRATED, gain(regime, working["u"], working), "", CLAUSE)
        working.compute("s_next", "Saving of one more run", _SAVING, "per km", "Equal to its cost")
        return
    runs = round(working["u"])
    for symbol, run, n, relation in (("s_last", "last", runs - 1, "More"), ("s_next", "next", runs, "No more")):
        working.step("n", f"Runs before the {run} run", SOLVED, n, "", "Counted from u")
        working.compute("g", f"Fall of Q by the {run} run", _GAIN_WITHOUT_SCATTER, "", CLAUSE)
        working.compute(symbol, f"Saving of the {run} run", _SAVING, "per km", f"{relation} than its cost")
