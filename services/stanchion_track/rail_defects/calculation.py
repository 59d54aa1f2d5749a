"""`track/rail-defects`: the defects to expect in each segment of a network, how to inspect it, and what to do."""

from pathlib import Path

import numpy as np

from stanchion.calculation import Calculation, Context
from stanchion.results import Result, cells
from stanchion_track.rail_defects import method, report
from stanchion_track.rail_defects.request import DefectsRequest, Network, network_from


def solve(network: Network, context: Context) -> Result:
    """Applies the rules to every segment. A screening has no checks."""
    table = network.table
    method.record_limits(network, context.working)
    likelihoods = method.decide(method.likelihood_rules(network), table.count)
    inspections = method.decide(method.inspection_rules(network, likelihoods), table.count)
    actions = method.decide({"action": method.action_rules(network, likelihoods)}, table.count)
    decisions = likelihoods | inspections | actions
    action = actions["action"]
    removal = np.choose(action.matches, [rule.removal for rule in action.rules])

    segments = {
        "row": list(table.row_numbers),
        **({"label": table.whole()["label"]} if "label" in table.given else {}),
        "radius_m": cells(network.R),
        **{column: decision.outcomes for column, decision in decisions.items()},
        "depth_mm": cells(network.depth),
        "removal_mm": cells(removal),
    }
    counts = {name: np.count_nonzero(action.outcomes == name) for name in method.ACTIONS}
    return Result(
        values={"segments": table.count, "actions": counts},
        tables={"rules": report.rule_table(decisions), "segments": segments},
        warnings=report.warnings(network, removal),
        assumptions=report.assumptions(network),
        not_checked=report.NOT_CHECKED,
    )


RAIL_DEFECTS = Calculation(
    name="track/rail-defects",
    title="Rail fatigue screening",
    standard=method.PAPER,
    description="Says for each segment of a network whether to expect head checks, squats or belgrospi, how to "
    "inspect it, and whether to grind or replace its rail.",
    schema=DefectsRequest(),
    build=network_from,
    solve=solve,
    cost=lambda network: 2e-6 * network.table.count,
    example_file=Path(__file__).parents[1] / "examples" / "rail_defects.json",
    values=report.VALUES,
    tables=report.TABLES,
    figures=report.plots,
    listings=report.listings,
)
