"""`fastenings/electrical-resistance`: the least resistance between the rails under spraying, EN 13146-5."""

from dataclasses import replace

import numpy as np

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion_fastenings.common.calculation import declare
from stanchion_fastenings.common.method import assessment, records
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.electrical import report
from stanchion_fastenings.electrical.method import resistance
from stanchion_fastenings.electrical.method.resistance import CLAUSE
from stanchion_fastenings.electrical.request import USUAL_KOHM, USUAL_TESTS, ElectricalRequest


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the sprayings, and judges their mean. An eased field must not be what passes the test."""
    outcome = reduce(data, context)
    R = outcome.values["R_kOhm"]
    check = resistance.limit(data["required_kOhm"]).assess(R, data, context.working)
    lowered = resistance.lowered(data, required_kOhm=USUAL_KOHM)
    outcome = replace(outcome, warnings={**outcome.warnings, **lowered})
    passes_as_usual = resistance.limit(USUAL_KOHM).is_met(R, data) and len(data["records"]) >= USUAL_TESTS
    if (check.verdict == "pass" and not passes_as_usual) or resistance.uses_eased_water(data):
        outcome = replace(outcome, conditions=[*outcome.conditions, *assessment.lowered_checks(lowered)])
    return outcome.result(data, check)


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean of the sprayings' least resistances, with the findings about their records."""
    recalled = Recalled(data)
    required = data["required_kOhm"]
    limit = resistance.limit(required)
    count = len(data["records"])
    sprayings = [
        resistance.read(record, f"record_{index + 1}", required, context.part(index, count))
        for index, record in enumerate(data["records"])
    ]
    correction = recalled["correction_m_mS"] if data["edition"] == "2002" else None
    each, R = resistance.mean_resistance(sprayings, data, correction, context.working)

    water = resistance.water_check(data, recalled["conductivity_range_mS_m"])
    enough = assessment.enough("tests", "Sprayings", CLAUSE, count, recalled["n_tests"])
    findings = [finding for spraying in sprayings for finding in spraying.findings]
    if R is not None:
        findings += limit.deciding(R, resistance.other_readings(sprayings, np.array(each, float)), data)
    findings += resistance.spread_findings(each, required)
    findings += records.duplicate_findings(data["records"])
    return Outcome(
        values={"R_kOhm": R},
        conditions=[enough, water, resistance.minimum_check(sprayings), *assessment.checks_of(findings)],
        tables={"records": {"R_min_kOhm": [spraying.least for spraying in sprayings], "R_kOhm": each}},
        warnings=notes.below_limit_warning({f"record {number}": own for number, own in enumerate(each, 1)}, R, limit)
        | report.supply_warnings(sprayings)
        | notes.duplicate_warning(findings)
        | resistance.lowered(data),
        assumed=recalled.used,
        assumptions=report.assumptions(data),
        traces={f"record_{number}": report.trace(number, spraying) for number, spraying in enumerate(sprayings, 1)},
    )


ELECTRICAL = declare(
    name="electrical-resistance",
    title="Electrical resistance",
    standard=CLAUSE,
    description="Averages the least wet resistance of several sprayings, and judges it against 5 kΩ.",
    schema=ElectricalRequest,
    solve=solve,
    values={"R_kOhm": "Electrical resistance: the mean of the least resistances of the records."},
    tables={"records": {"R_min_kOhm": "Least resistance.", "R_kOhm": "Resistance after any correction."}},
    plots=report.plots,
    corrections=report.CORRECTIONS,
)
