"""`beams/push-test`: the resistance and slip capacity of a connector, from a series of push tests."""

from pathlib import Path

from stanchion import evidence
from stanchion.calculation import Calculation, Context
from stanchion.results import Result
from stanchion_beams.push_test import report
from stanchion_beams.push_test.method import evaluation, proven_slip, screening
from stanchion_beams.push_test.request import PushTestRequest, Series, series_from


def solve(series: Series, context: Context) -> Result:
    """The resistance and the slip capacity of one connector, with the findings about the records."""
    working = context.working
    n = series.n_connectors
    records, findings = screening.read(series, context)
    loads = evaluation.failure_loads(records, n, working)
    mean, deviation = evaluation.scatter(len(loads), working)
    method, enough = evaluation.characteristic_resistance(len(loads), working)
    values = dict.fromkeys(report.VALUES) | {"P_mean_kN": mean, "deviation": deviation, "method": method}

    capacities = []
    if method:
        values["P_Rk_kN"] = working["P_Rk"]
        values["P_Rd_kN"] = evaluation.design_resistance(series, working)
        capacities = evaluation.slip_capacities(records, working)
        values["delta_uk_mm"], ductility = evaluation.ductility(capacities, working)
        checks = [enough, ductility]
        if ductility.verdict == "pass":
            checks += proven_slip.checks(records, working)
    else:
        checks = [enough, *evaluation.brittle_at_any_load(records, working)]

    result = Result(
        checks + evidence.checks_of(findings),
        values,
        {"specimens": report.specimen_table(loads, capacities)},
        report.warnings(series.tables, records, capacities),
        report.ASSUMPTIONS,
        report.NOT_CHECKED,
        extra={"curves": report.curves(records, capacities, n)},
    )
    return evidence.with_acceptance(result, series.accepted)


PUSH_TEST = Calculation(
    name="beams/push-test",
    title="Push tests of shear connectors",
    standard=evaluation.CLAUSE,
    description="Gives a connector's characteristic and design resistance and its slip capacity, from the load-slip "
    "records of a series of push tests.",
    schema=PushTestRequest(),
    build=series_from,
    solve=solve,
    example_file=Path(__file__).parents[1] / "examples" / "push_test.json",
    values=report.VALUES,
    tables={"specimens": report.SPECIMENS},
    check_keys=evidence.CHECK_KEYS,
    result_keys={"curves": report.CURVES, **evidence.RESULT_KEYS},
    figures=report.plots,
    listings=report.listings,
    corrections=report.CORRECTIONS,
)
