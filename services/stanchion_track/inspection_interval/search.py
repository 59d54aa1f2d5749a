"""The breaks and the cost of an interval, and the searches for the longest safe one and the cheapest."""

from typing import Any, NamedTuple

from stanchion.results import is_within
from stanchion.working import UNRECORDED, Working
from stanchion_track.bisection import boundary
from stanchion_track.inspection_interval import method as delay_time
from stanchion_track.inspection_interval.method import CLAUSE
from stanchion_track.inspection_interval.request import DAY, RATE, Costs, Regime


class Outcome(NamedTuple):
    """Of one interval. Breaks and cost are per km and year."""

    Q: float
    breaks: float
    cost: float | None


def outcome(regime: Regime, tau: float, working: Working = UNRECORDED, of: str = "tau") -> Outcome:
    """In the working, the interval is the symbol `of`."""
    u = working.step("u", "Runs within the P-F interval", f"T/{of}", regime.T / tau, "", CLAUSE)
    Q = delay_time.share_missed(regime.detection, u, working)
    breaks = working.step("b", "Breaks", "λ*Q", regime.defects * Q, RATE, CLAUSE)
    if not (costs := regime.costs):
        return Outcome(Q, breaks, None)
    cost = costs.inspection_km / tau + regime.defects * ((1 - Q) * costs.defect_repair + Q * break_cost(costs))
    working.step("C", "Cost", f"c_run/{of} + λ*((1 - Q)*c_defect + Q*c_break)", cost, RATE, CLAUSE)
    return Outcome(Q, breaks, cost)


def break_cost(costs: Costs, working: Working = UNRECORDED) -> float:
    whole = costs.break_repair + costs.interruption + costs.p_derailment * costs.derailment
    return working.step("c_break", "Mean cost of a break", "c_repair + c_stop + p_derail*c_derail", whole, "", CLAUSE)


def longest_safe(regime: Regime, breaks_max: float) -> float:
    """From a day to T; a day if none will do. Breaks rise with the interval."""
    if is_within(outcome(regime, regime.T).breaks, 0, breaks_max):
        return regime.T
    if outcome(regime, DAY).breaks >= breaks_max:
        return DAY
    return float(boundary(lambda tau: outcome(regime, float(tau)).breaks <= breaks_max, DAY, regime.T))


def saving(regime: Regime, costs: Costs, gain: float) -> float:
    """What a run over one km saves, if it lowers Q by `gain` for each run more within the P-F interval."""
    return regime.defects * regime.T * (break_cost(costs) - costs.defect_repair) * gain


def cheapest(regime: Regime, costs: Costs) -> float:
    """From a day to T. Each further run saves less than the last, so runs are added while they pay."""

    def pays(u: Any) -> bool:
        return saving(regime, costs, delay_time.gain(regime.detection, float(u))) > costs.inspection_km

    most = regime.T / DAY
    if not pays(1):
        return regime.T
    if pays(most) or not costs.inspection_km:
        return DAY
    u = float(boundary(pays, 1.0, most))
    return regime.T / (round(u) if regime.detection.is_fixed else u)
