"""The request of `track/inspection-interval`, and its frozen input. Times are in years."""

from dataclasses import dataclass

from stanchion.results import is_within
from stanchion.schema import Data, Group, Number, Report, Request, Schema, rule

DAY = 1 / 365
RATE = "per km·year"

_LONGEST = 200
_MOST_COST = 1e15
_LEAST_SCATTER = 1e-6
_PF_INTERVAL = "P-F interval: the mean time from a detectable defect to a break, less the time to repair it."


@dataclass(frozen=True)
class Costs:
    """The costs, in any one currency."""

    inspection_km: float
    defect_repair: float
    break_repair: float
    interruption: float
    derailment: float
    p_derailment: float


@dataclass(frozen=True)
class Regime:
    """`T` is the mean P-F interval. `defects` and `breaks_max` are per km and year, and `traffic` is in MGT a year."""

    T: float
    pf_MGT: float | None
    traffic: float | None
    p: float
    cov: float
    defects: float
    interval: float | None
    breaks_max: float | None
    costs: Costs | None

    @property
    def has_scatter(self) -> bool:
        return self.cov >= _LEAST_SCATTER


class _Costs(Schema):
    inspection_km = Number("Inspection: the cost of one run over one km.", 0, _MOST_COST, unit="per km")
    defect_repair = Number("The cost of repairing a defect that is found in time.", 0, _MOST_COST)
    break_repair = Number("The cost of repairing a broken rail.", 0, _MOST_COST)
    interruption = Number("The cost of the interruption of traffic by one break.", 0, _MOST_COST)
    derailment = Number("The whole cost of one derailment.", 0, _MOST_COST)
    p_derailment = Number("Probability that a break derails a train.", 0, 1)


class IntervalRequest(Request):
    pf_years = Number(_PF_INTERVAL, 0, _LONGEST, default=None, unit="years")
    pf_MGT = Number("P-F interval in traffic: million gross tonnes.", 0, 1e5, default=None, unit="MGT", exclusive=True)
    traffic_MGT_year = Number("The traffic is required with pf_MGT.", 0.001, 2000, default=None, unit="MGT/year")
    pf_cov = Number("Scatter of the P-F interval: its coefficient of variation. 0 is optimistic.", 0, 2)
    pod = Number("Probability of detection: the chance that one run finds a defect.", 0.01, 1)
    defects_km_year = Number("Defects that arise: those found and the breaks together.", 0, 1e4, unit=RATE)
    interval_years = Number("Interval to check: without it, one is chosen.", 1e-4, _LONGEST, default=None, unit="years")
    breaks_max_km_year = Number("Most breaks: the accepted risk.", 0, 1e4, default=None, unit=RATE, exclusive=True)
    costs = Group("The costs give the cheapest interval. Use one currency for all.", _Costs, default=None)

    @rule("pf_years", "pf_MGT", "traffic_MGT_year")
    def one_pf_interval(self, data: Data, fault: Report) -> None:
        if ("pf_years" in data) == ("pf_MGT" in data):
            fault("pf_MGT" if "pf_MGT" in data else "pf_years", "Give either pf_years, or pf_MGT and traffic_MGT_year.")
        elif "pf_MGT" in data and "traffic_MGT_year" not in data:
            fault("traffic_MGT_year", "Required with pf_MGT.")
        elif not is_within(T := _pf_years(data), DAY, _LONGEST):
            name = "pf_MGT" if "pf_MGT" in data else "pf_years"
            fault(name, f"The P-F interval must be from a day to {_LONGEST} years, not {T:.4g} years.")

    @rule("interval_years", "breaks_max_km_year", "costs")
    def something_asked(self, data: Data, fault: Report) -> None:
        if data.keys().isdisjoint(("interval_years", "breaks_max_km_year", "costs")):
            fault("interval_years", "Give at least one of interval_years, breaks_max_km_year and costs.")


def regime_from(data: Data) -> Regime:
    """The frozen input of a validated request."""
    return Regime(
        _pf_years(data),
        data.get("pf_MGT"),
        data.get("traffic_MGT_year"),
        data["pod"],
        data["pf_cov"],
        data["defects_km_year"],
        data.get("interval_years"),
        data.get("breaks_max_km_year"),
        Costs(**data["costs"]) if "costs" in data else None,
    )


def _pf_years(data: Data) -> float:
    return float(data["pf_years"] if "pf_years" in data else data["pf_MGT"] / data["traffic_MGT_year"])
