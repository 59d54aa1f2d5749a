"""Attenuation of impact loads, EN 13146-3: how much less a sleeper strains than on the reference pad."""

from itertools import product
from typing import Any

import numpy as np

from stanchion.calculation import Context
from stanchion.results import Array, Result
from stanchion.schema import Choice, Loaded
from stanchion.tables import Form
from stanchion.working import SOLVED
from stanchion_fastenings import fields, findings
from stanchion_fastenings.columns import STRAIN_BOTTOM, STRAIN_TOP
from stanchion_fastenings.findings import Finding, Limit, Recalled

CLAUSE = "EN 13146-3"
CLASSES = {"medium": 15.0, "high": 30.0}

_GAUGES = {"top": STRAIN_TOP, "bottom": STRAIN_BOTTOM}
_FORM = Form(tuple(_GAUGES.values()))


class ImpactRequest(fields.Judged):
    reference = fields.records("Impacts on the reference pad, a record for each.", _FORM)
    test = fields.records("Impacts on the pad under test, a record for each.", _FORM)
    n_impacts = fields.recalled_count("The last this many of each count.", 3, high=20)
    claimed = Choice("The class to prove; a better one satisfies it.", CLASSES, default=None)


def limit(claimed: str) -> Limit:
    title = f"Attenuation of impact, {claimed}"
    return Limit("impact_attenuation", title, "EN 13481-2:2022 5.8", CLASSES[claimed], "%", is_strict=claimed == "high")


def class_of(a: float | None) -> str | None:
    return (
        None
        if a is None
        else "high"
        if round(a, 9) > CLASSES["high"]
        else "medium"
        if round(a, 9) >= CLASSES["medium"]
        else "low"
    )


def solve(data: Loaded, context: Context) -> Result:
    found = reduce(data, context)
    if "claimed" not in data:
        return found.result()
    a = found.values["a_percent"]
    context.working.section("Assessment")
    return found.result(
        limit(data["claimed"]).judge(a, findings.expanded(a, data), findings.guard_factor(data), context.working)
    )


def reduce(data: Loaded, context: Context) -> Finding:
    recalled, working = Recalled(data), context.working
    n, rows = recalled["n_impacts"], list[dict[str, Any]]()
    impacts_made = [(name, *item) for name in ("reference", "test") for item in enumerate(data[name])]
    for pad, index, record in impacts_made:
        columns = record.table.whole(context.part(len(rows), len(impacts_made)))
        peaks = {f"{gauge}_um_m": _peak(columns[column.name]) for gauge, column in _GAUGES.items()}
        rows.append({"pad": pad, **peaks, "used": index >= len(data[pad]) - n})

    working.section("Attenuation of impact")
    means = {}
    for gauge, pad in product(_GAUGES, ("reference", "test")):
        used = [row[f"{gauge}_um_m"] for row in rows if row["pad"] == pad and row["used"]]
        terms = {
            f"e_{k}": working.step(f"e_{k}", f"Peak strain, {gauge}, {pad} pad", SOLVED, peak, "µm/m", CLAUSE)
            for k, peak in enumerate(used, 1)
        }
        means[gauge, pad] = findings.mean(f"e_{gauge}_{pad}", "Their mean", terms, "µm/m", CLAUSE, working) or 0.0
    by_gauge: dict[str, float | None] = {}
    for gauge in _GAUGES:
        # A gauge that shows nothing is not a pad that absorbs everything.
        a = (
            100 * (1 - means[gauge, "test"] / means[gauge, "reference"])
            if min(means[gauge, "test"], means[gauge, "reference"]) > 1e-9
            else None
        )
        formula = f"100*(1 - e_{gauge}_test/e_{gauge}_reference)"
        by_gauge[f"a_{gauge}"] = working.step(
            f"a_{gauge}", f"Attenuation at the {gauge}", formula, a, "%", CLAUSE, a is not None
        )
    a = findings.mean("a", "Attenuation", by_gauge, "%", CLAUSE, working)
    impacts = findings.enough(
        "impacts", "Impacts on each pad", CLAUSE, min(len(data["reference"]), len(data["test"])), n
    )
    if a is None:
        impacts = findings.condition("impacts", impacts.title, CLAUSE, "A gauge shows no impact.")
    return Finding(
        {f"{name}_percent": value for name, value in by_gauge.items()} | {"a_percent": a, "class": class_of(a)},
        [impacts],
        {"impacts": {name: [row[name] for row in rows] for name in rows[0]}},
        assumed=recalled.used,
    )


def _peak(strain: Array) -> float:
    """From the preload, which the first twentieth of the rows shows."""
    return float(np.abs(strain - np.median(strain[: max(1, len(strain) // 20)])).max())
