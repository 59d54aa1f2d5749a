"""`track/inspection-interval`: how often to test a rail, by the risk that is accepted or by cost."""

from pathlib import Path

from stanchion.calculation import Calculation, Context
from stanchion.results import Check, Result
from stanchion_track.inspection_interval import method, report
from stanchion_track.inspection_interval.method import CLAUSE
from stanchion_track.inspection_interval.request import DAY, RATE, IntervalRequest, Regime, regime_from

_EVALUATIONS = 200


def solve(regime: Regime, context: Context) -> Result:
    """The intervals by risk and by cost, and the breaks and the cost of the adopted interval."""
    working = context.working
    limit = regime.breaks_max
    method.record_inputs(regime, working)
    found = {}
    if limit:
        found["risk"] = method.longest_safe(regime, limit, working)
    context.progress(1 / 3)
    if regime.costs:
        found["cost"] = method.cheapest(regime, working)

    working.section("Interval adopted")
    if regime.interval is None:
        formula = "min(tau_risk, tau_cost)" if len(found) > 1 else f"tau_{next(iter(found))}"
        tau = working.compute("tau", "Interval", formula, "years", CLAUSE)
    else:
        tau = working.given("tau", "Interval", regime.interval, "years")
    adopted = method.outcome(regime, working)
    days = working.compute("tau_days", "Interval in days", "365*tau", "days", CLAUSE)
    traffic = regime.traffic and working.compute("tau_MGT", "Interval in traffic", "m*tau", "MGT", CLAUSE)

    values = {
        "pf_years": regime.T,
        "interval_risk_years": found.get("risk"),
        "interval_cost_years": found.get("cost"),
        "interval_years": tau,
        "interval_days": days,
        "interval_MGT": traffic,
        "p_miss": adopted.Q,
        "breaks_km_year": adopted.breaks,
        "cost_km_year": adopted.cost,
    }
    return Result(
        [Check.resistance("risk", "Rail breaks", CLAUSE, working["b"], limit, RATE)] if limit else [],
        values,
        report.tables(regime, found | {"adopted": tau}, working),
        report.warnings(regime, found, working),
        report.assumptions(regime),
        report.not_checked(regime),
        extra={"curve": report.curve(regime, [tau, *found.values()], working, context.part(2, 3))},
    )


def cost(regime: Regime) -> float:
    """Estimates the CPU seconds. Where Q is very small, the series has about twice as many terms as there are runs."""
    if not regime.has_scatter:
        return 0.0
    count = method.usual_terms(1 - regime.p)
    return 2e-7 * _EVALUATIONS * min(count + regime.T / DAY, 16 * count)


INSPECTION_INTERVAL = Calculation(
    name="track/inspection-interval",
    title="Rail inspection interval",
    standard="Delay-time model, on the inputs of Popović et al. 2011",
    description="Gives the longest interval between rail tests that keeps breaks within a limit, the cheapest "
    "interval, and the breaks and the cost of a given interval.",
    schema=IntervalRequest(),
    build=regime_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parents[1] / "examples" / "inspection_interval.json",
    values=report.VALUES,
    tables=report.TABLES,
    result_keys=report.RESULT_KEYS,
    figures=report.plots,
    listings=report.listings,
)
