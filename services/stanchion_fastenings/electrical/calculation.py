"""`fastenings/electrical-resistance`: the least resistance between the rails under spraying, EN 13146-5."""

from dataclasses import replace

import numpy as np

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion.working import Working
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome, Recalled
from stanchion_fastenings.common.method.records import duplicate_findings
from stanchion_fastenings.common.report import notes
from stanchion_fastenings.electrical import report
from stanchion_fastenings.electrical.method import resistance
from stanchion_fastenings.electrical.method.resistance import CLAUSE
from stanchion_fastenings.electrical.request import USUAL_KOHM, USUAL_TESTS


def solve(data: Loaded, context: Context) -> Result:
    """Reduces the sprayings, and judges their mean."""
    found = reduce(data, context)
    R = found.values["R_kOhm"]
    U = assessment.expanded(R, data)
    guard_factor = assessment.guard_factor(data)
    context.working.section("Assessment")
    check = resistance.limit(data["required_kOhm"]).judge(R, U, guard_factor, context.working)
    eased = resistance.lowered(data, required_kOhm=USUAL_KOHM)
    found = replace(found, warnings={**found.warnings, **eased})
    at_usual_limit = resistance.limit(USUAL_KOHM).judge(R, U, guard_factor, Working(False))
    passes_as_usual = at_usual_limit.verdict == "pass" and len(data["records"]) >= USUAL_TESTS
    if (check.verdict == "pass" and not passes_as_usual) or resistance.uses_eased_water(data):
        found = replace(found, conditions=[*found.conditions, *assessment.lowered_checks(eased)])
    return found.result(check, accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """The mean of the sprayings' least resistances, with the findings about their records."""
    recalled = Recalled(data)
    required = data["required_kOhm"]
    records = {f"record_{number}": record for number, record in enumerate(data["records"], 1)}
    sprayings = [
        resistance.read(record, name, required, context.part(index, len(records)))
        for index, (name, record) in enumerate(records.items())
    ]
    minima = [found.least for found in sprayings]

    context.working.section("Electrical resistance")
    correction = recalled["correction_m_mS"] if data["edition"] == "2002" else None
    corrected = resistance.corrected(minima, resistance.conductivities(data), correction, context.working)
    mean = assessment.mean("R", "Electrical resistance", corrected, "kΩ", CLAUSE, context.working)
    each = list(corrected.values())

    water = resistance.water_check(data, recalled["conductivity_range_mS_m"])
    findings = [finding for found in sprayings for finding in found.findings]
    if mean is not None:
        findings += resistance.limit(required).deciding(
            mean, resistance.other_readings(sprayings, np.array(each, float)), data
        )
    findings += resistance.spread_findings(each, required)
    findings += duplicate_findings(data["records"])
    return Outcome(
        {"R_kOhm": mean},
        [
            assessment.enough("tests", "Sprayings", CLAUSE, len(records), recalled["n_tests"]),
            water,
            resistance.minimum_check(sprayings),
            *assessment.checks_of(findings),
        ],
        {"records": {"R_min_kOhm": minima, "R_kOhm": each}},
        report.below_limit_warning(each, mean, required)
        | report.supply_warnings(sprayings)
        | notes.duplicate_warning(findings)
        | resistance.lowered(data),
        assumed=recalled.used,
        assumptions=report.assumptions(data),
        traces={f"record_{number}": found.trace(number) for number, found in enumerate(sprayings, 1)},
    )
