"""The outputs, notes and figures of an inspection interval."""

from typing import Any

import numpy as np

from stanchion.calculation import Output, Outputs, Progress
from stanchion.figures import Axis, Level, Line, Listing, Mark, Plot, Points, Tone
from stanchion.results import is_within
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion.working import Working
from stanchion_track.inspection_interval import method
from stanchion_track.inspection_interval.request import DAY, RATE, Regime

_AT_AN_INTERVAL: Outputs = {
    "p_miss": "Share of defects missed, which break the rail.",
    "breaks_km_year": Output("Rail breaks.", unit=RATE),
    "cost_km_year": Output("The cost of runs, repairs and breaks. It is null without costs.", unit=RATE),
}
VALUES: Outputs = {
    "pf_years": Output("P-F interval: its mean.", unit="years"),
    "interval_risk_years": Output("Longest interval within the risk: it is null without a limit.", unit="years"),
    "interval_cost_years": Output("Cheapest interval: it is null without costs.", unit="years"),
    "interval_years": Output("Interval adopted: the given interval, or else the shorter one found.", unit="years"),
    "interval_days": "Interval in days: a year has 365 days.",
    "interval_MGT": Output("Interval in traffic: it is null if the traffic is not given.", unit="MGT"),
    **_AT_AN_INTERVAL,
}
TABLES: dict[str, Outputs] = {
    "intervals": {
        "basis": Output.text("One of risk, cost and adopted."),
        "interval_years": Output("The interval τ.", unit="years"),
        **_AT_AN_INTERVAL,
    },
    "series": {
        "n": "Number of the term, at the interval adopted. The terms give the share missed to five digits.",
        "G_0": "G(a, n a/u), the regularised lower gamma function.",
        "G_1": "G(a + 1, n a/u).",
        "term": "p² q^(n − 1) (n G_0 − u G_1).",
        "sum": "The sum of the terms so far.",
    },
}
RESULT_KEYS: Outputs = {
    "curve": Output("The figures' curves of breaks_km_year and cost_km_year against interval_years.", "object")
}

_CURVE_POINTS = 60
_MOST_KINKS = 40
_BASES: dict[str, tuple[str, Tone]] = {"risk": ("By risk", 1), "cost": ("Cheapest", 2), "adopted": ("Adopted", "ink")}


def tables(regime: Regime, intervals: dict[str, float], working: Working) -> dict[str, dict[str, Any]]:
    """The outcome of each interval, and the terms of the series that give Q to five digits."""
    Q, breaks, costs = zip(*(method.outcome(regime, working.trial(tau=tau)) for tau in intervals.values()), strict=True)
    table = {"basis": [*intervals], "interval_years": [*intervals.values()], "p_miss": Q, "breaks_km_year": breaks}
    found: dict[str, dict[str, Any]] = {"intervals": table | ({"cost_km_year": costs} if regime.costs else {})}
    if regime.has_scatter:
        terms = method.series(working["u"], working)
        terms["sum"] = terms["term"].cumsum()
        count = np.searchsorted(terms["sum"], (1 - 1e-5) * terms["sum"][-1]) + 1
        found["series"] = {name: column[:count] for name, column in terms.items()}
    return found


def curve(regime: Regime, marked: list[float], working: Working, progress: Progress) -> dict[str, Any]:
    """The breaks and the cost around the marked intervals. The points include those intervals and the kinks."""
    shortest = min(max(min(marked) / 4, DAY), *marked)
    longest = max(min(4 * max(marked), regime.T), *marked)
    kinks = [] if regime.has_scatter else [regime.T / runs for runs in range(1, _MOST_KINKS)]
    taus = np.unique([*np.geomspace(shortest, longest, _CURVE_POINTS)[1:-1], shortest, longest, *marked, *kinks])
    taus = taus[is_within(taus, shortest, longest)]
    outcomes = []
    for index, tau in enumerate(taus.tolist() if regime.has_scatter else [taus]):
        progress(index / len(taus))
        outcomes.append(method.outcome(regime, working.trial(tau=tau)))
    _, breaks, costs = (np.hstack(column) for column in zip(*outcomes, strict=True))
    return {"interval_years": taus, "breaks_km_year": breaks, "cost_km_year": costs if regime.costs else None}


def warnings(regime: Regime, intervals: dict[str, float], working: Working) -> dict[str, str]:
    """The warnings by their ids. `intervals` are those that were found, by their basis."""
    names = {"risk": "The interval by risk", "cost": "The cheapest interval"}
    ends = {names[basis]: method.end_of_search(regime, tau) for basis, tau in intervals.items()}
    found = {}
    if any(ends.values()):
        found["at_bound"] = " ".join(f"{name} is at the {end}." for name, end in ends.items() if end)
    if not regime.has_scatter:
        found["no_scatter"] = "All defects have the same P-F interval. This is optimistic, because scatter adds breaks."
    if regime.interval is not None and not is_within(regime.interval, 0, regime.T):
        found["beyond_pf"] = "The interval is longer than the P-F interval, so some defects never meet a run."
    if regime.costs and working["c_break"] < working["c_defect"]:
        found["cheap_breaks"] = "A break costs less than the repair of a defect, so no run pays. Check the costs."
    return found


def assumptions(regime: Regime) -> list[str]:
    """The assumptions of the model."""
    found = [
        "Runs are independent of each other. This is not true for a hidden defect, such as one under head checks. "
        "More of those defects are missed than this result shows.",
        "Defects arise at a steady rate. The probability of detection is the same throughout the P-F interval.",
        "The P-F interval excludes the time to repair. A defect that is found is repaired in time.",
    ]
    if regime.has_scatter:
        found.append(
            "The P-F interval has a gamma distribution. The share missed is the sum over n of p² qⁿ⁻¹ (n G_0 − u G_1), "
            "where G_0 and G_1 are the regularised lower gamma function at n a/u, of shapes a and a + 1."
        )
    return found


def not_checked(regime: Regime) -> list[str]:
    """What the engineer must check in another way."""
    found = ["The given P-F interval and probability of detection, and any interval that rules prescribe."]
    return found if regime.breaks_max else [*found, "The risk, because no limit on breaks is given."]


def listings(request: Data, result: Data) -> list[Listing]:
    """The intervals side by side, for the sheet's first page."""
    table = result["tables"]["intervals"]
    columns = {
        "Interval": [_BASES[basis][0] for basis in table["basis"]],
        "Years": table["interval_years"],
        "Days": [365 * tau for tau in table["interval_years"]],
        "Share missed": table["p_miss"],
        "Breaks per km·year": table["breaks_km_year"],
    } | ({"Cost per km·year": table["cost_km_year"]} if "cost_km_year" in table else {})
    return [Listing("Intervals", list(columns), list(zip(*columns.values(), strict=True)))]


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The breaks and the cost against the interval."""
    limit = request.get("breaks_max_km_year")
    x = Axis("Interval", "years", log=True)
    marks = _marks(result, "breaks_km_year") + ([Level(limit, "Limit")] if limit else [])
    # A perfect test misses nothing, which a logarithmic axis cannot show.
    is_log = min(result["curve"]["breaks_km_year"]) > 1e-30
    y = Axis("Breaks", RATE, log=is_log, low=None if is_log else 0)
    found = {"breaks": Plot("Breaks against the interval", x, y, marks)}
    if result["curve"]["cost_km_year"]:
        found["cost"] = Plot("Cost against the interval", x, Axis("Cost", RATE, low=0), _marks(result, "cost_km_year"))
    return found


def _marks(result: Data, key: str) -> list[Mark]:
    table = result["tables"]["intervals"]
    marks: list[Mark] = [Line(result["curve"]["interval_years"], result["curve"][key], overlaid=True)]
    for basis, tau, value in zip(table["basis"], table["interval_years"], table[key], strict=True):
        words, tone = _BASES[basis]
        label = f"{words}, {significant(tau, 3)}"
        marks.append(Points([tau], [value], label, tone, "cross" if basis == "adopted" else "dot"))
    return marks
